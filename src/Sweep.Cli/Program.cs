return new System.CommandLine.RootCommand("Parameter sweeps of dynamical systems.").Parse(args).Invoke();
