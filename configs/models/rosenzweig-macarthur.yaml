name: rosenzweig-macarthur
kind: ode
about: A logistic resource and a consumer that saturates; enrichment makes them cycle.
source: Rosenzweig and MacArthur (1963)
parameters:
  r: {default: 1, min: 0, about: growth rate of the resource}
  K: {default: 2, above: 0, about: carrying capacity}
  e: {default: 1, min: 0, about: conversion efficiency}
  m: {default: 0.4, min: 0, about: death rate of the consumer}
define:
  eaten: C*R/(1 + R)
  breakeven: m/(e - m)   # the resource at which the consumer just replaces itself
equations:
  R: r*R*(1 - R/K) - eaten
  C: e*eaten - m*C
initial: {R: 0.53, C: 0.31}
domain: nonnegative
equilibria:
  E0: {}
  ER: {R: K}
  ERC: {R: breakeven, C: r*(1 - breakeven/K)*(1 + breakeven)}
