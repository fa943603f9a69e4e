using Sweep.Reading;
using Sweep.Studies;

namespace Sweep.Tests.Studies;

/// <summary>In each study, § marks the place that the error must name.</summary>
public class RefusalTests
{
    [Theory]
    [InlineData("model: logistic\n§gird: {r: [1]}", "Did you mean 'grid'?")]
    [InlineData("§modle: logistic", "Did you mean 'model'?")]
    [InlineData("model: §logistc", "Did you mean 'logistic'?")]
    [InlineData("model: §absent.yaml", "no file")]
    [InlineData("models: [logistic, §Logistic]", "Two models")]
    [InlineData("§kind: map\nequations: {x: x}", "This is a model")]
    [InlineData("§# nothing", "empty")]
    [InlineData("model: logistic\n---\n§seed: 1", "second document")]
    [InlineData("model: logistic\nset:\n§\tr: 2", "tab")]
    [InlineData("model: logistic\nseed: 1\n§seed: 2", "also on line 2")]
    [InlineData("model: logistic\nseed: 1\n§Seed: 2", "also on line 2")]
    [InlineData("model: logistic\nset: {§r:2}", "space after the colon")]
    [InlineData("model: logistic\nset:\n  r: §20,000", "20000")]
    [InlineData("model: logistic\nset: {r: §0,5}", "0.5")]
    [InlineData("model: logistic\ngrid: {r: {from: 1, to: §20,000, count: 3}}", "20000")]
    [InlineData("model: logistic\ngrid: {r: [§20,000]}", "20000")]
    [InlineData("model: logistic\ngrid: {r: [1, §2,5, 3]}", "2.5")]
    [InlineData("model: logistic\nset: {r: §min(1, max(2, 3))}", "in quotes")]
    [InlineData("model: logistic\ngrid: {r: [§min(1, 2), 3]}", "in quotes")]
    [InlineData("name: §../up\nmodel: logistic", "folder")]
    [InlineData("name: §'C:\\up'\nmodel: logistic", "folder")]
    [InlineData("name: §..\nmodel: logistic", "folder")]
    public void A_faulty_file_is_refused(string study, string advice) => StudyText.AssertRefused(study, advice);

    [Theory]
    [InlineData("grid: {§R: [1]}", "Did you mean 'r'?")]
    [InlineData("grid: {§x: [1]}", "initial_x")]
    [InlineData("grid: {§r: []}", "empty")]
    [InlineData("grid: {r: §4-1}", "a range or a difference")]
    [InlineData("§transient: 10", "under 'longrun'")]
    [InlineData("grid: {r: {from: 1, to: 0, §step: 0.1}}", "empty")]
    [InlineData("grid: {r: {from: 0, to: 1, count: §0}}", "whole number")]
    [InlineData("grid: {r: {from: 0, to: 1, count: §2.5}}", "whole number")]
    [InlineData("grid: {r: {from: 0, to: 1, §count: 1}}", "both ends")]
    [InlineData("grid: {r: §{from: 0, to: 1}}", "neither")]
    [InlineData("grid: {r: {from: 0, to: 1, count: 2, §step: 1}}", "not both")]
    [InlineData("grid: {r: {§from: 0, to: 1, count: 2, scale: log}}", "above 0")]
    [InlineData("grid: {r: {from: 0, to: 1, §step: 1e-300}}", "2^53")]
    [InlineData("grid: {r: [§1/0]}", "finite")]
    [InlineData("grid: {§r: [1, -1]}", "'r' reaches -1")]
    [InlineData("grid: {§initial_x: [1, -1]}", "start of 'x'")]
    [InlineData("§grid: {r: {from: 0, to: 1, count: 1e9}, initial_x: {from: 0, to: 1, count: 1e9}}", "2^53")]
    [InlineData("set: {r: 1}\ngrid: {§r: [1]}", "both")]
    [InlineData("set: {§r: -1}", "at least 0")]
    [InlineData("set: {§r: 0/0}", "undefined")]
    [InlineData("set: {r: §2*r}", "circular")]
    [InlineData("set: {r: 2*§x}", "changes with the state")]
    [InlineData("set: {§r: 3 - initial_x}\ngrid: {initial_x: {from: 0, to: 3.001, count: 1e6}}", "at initial_x = 3.001")]
    [InlineData("sample: {method: §sobel, count: 4, over: {r: {from: 0, to: 1}}}", "'sobol'")]
    [InlineData("initial: {§y: 1}", "no variable 'y'")]
    [InlineData("initial: {§x: {from: 0, to: 1}}", "'starts'")]
    [InlineData("initial: {§x: {from: 0, to: 1, scale: log}}\nlongrun: {starts: 2}", "above 0")]
    [InlineData("longrun: {§starts: 8}", "need a range")]
    [InlineData("longrun: {starts: §5000}", "4096")]
    [InlineData("longrun: {§solver: rk4}", "A map is iterated")]
    [InlineData("longrun: {§rtol: 1e-3}", "A map is iterated")]
    [InlineData("longrun: {transient: §1.5}", "whole number")]
    [InlineData("longrun: {§observe: 0, measure: [lyapunov]}", "'observe' is 0")]
    [InlineData("longrun: {measure: [final, §lyapounov]}", "'lyapunov'")]
    [InlineData("longrun: {§record: {last: 1002, every: 2}}", "spans 2002")]
    [InlineData("longrun: {early_exit: §maybe}", "true or false")]
    [InlineData("stability: false\n§longrun: no", "nothing to run")]
    [InlineData("stability: {box: {x: §[1, 0]}}", "lower and then")]
    [InlineData("longrun: true\noutput: {tables: [§equilibria]}", "stability: true")]
    [InlineData("stability: true\ncolumns: {c: §mean(x)}", "longrun: true")]
    [InlineData("columns: {c: mean(x - §mean(x))}", "only after the run")]
    [InlineData("columns: {m: mean(x), c: ever(x < §m)}", "only after the run")]
    [InlineData("columns: {c: \"§least(x, 1)\"}", "1 argument")]
    [InlineData("columns: {c: §count(x > 1)}", "mean(condition)")]
    [InlineData("columns: {c: §count(spike)}", "no event")]
    [InlineData("longrun: {record: {also: [§total]}}", "'define'")]
    [InlineData("columns: {c: §d, d: r}", "Unknown name 'd'")]
    [InlineData("columns: {c: §lyapunov}", "Add 'lyapunov'")]
    [InlineData("columns: {c: 1 + §regime}", "label")]
    [InlineData("longrun: true\nclaims: {c: {then: §stable(E1)}}", "stability: true")]
    [InlineData("stability: true\nclaims: {c: {then: §reached(E1)}}", "'attractor'")]
    [InlineData("claims: {c: {then: §stable(E2)}}", "no equilibrium 'E2'")]
    [InlineData("claims: {c: {then: §stable(E_x_1)}}", "no equilibrium")]
    [InlineData("claims: {c: §{when: r > 1}}", "'then' is missing")]
    [InlineData("output: {where: §attractor == \"cylce\"}", "Did you mean 'cycle'?")]
    [InlineData("output: {where: §regime == \"E1+E7\"}", "'E7'")]
    [InlineData("output:\n  where: \"r > 1 and §q < 2\"", "Unknown name 'q'")]
    [InlineData("output:\n  where: >-\n    r > 1 and\n    r < §q", "Unknown name 'q'")]
    public void A_faulty_study_of_a_map_is_refused(string keys, string advice) =>
        StudyText.AssertRefused("model: logistic\n" + keys, advice);

    [Theory]
    [InlineData("model: lorenz\nlongrun: {§solver: rk4}", "needs a step")]
    [InlineData("model: lorenz\nlongrun: {§dt: 0.1}", "solver: rk4")]
    [InlineData("model: hutchinson\nlongrun: {§measure: [floquet]}", "dde")]
    [InlineData("model: lorenz\nlongrun: {solver: rk4, dt: 0.1, §dt_max: 1}", "fixed")]
    [InlineData("model: logistic\nlongrun: {§dt_max: 1}", "iterated")]
    [InlineData("model: {kind: ode, equations: {x: -x}, §history: {x: t}}", "Only a dde")]
    [InlineData("model: {kind: dde, equations: {x: -x(t - 1)}, history: {x: §x}}", "changes with the state")]
    [InlineData("model: {kind: ode, equations: {x: 1}, angles: {§x: 0}}", "above 0")]
    [InlineData("model: {kind: ode, equations: {§x: 'if(mod(t, 1) <= 0, 1, -x)'}}", "instant")]
    [InlineData("model: hutchinson\nlongrun: {§measure: [spectrum]}", "dde")]
    [InlineData("model: hutchinson\ngrid: {§K: [0, 1]}", "above 0")]
    [InlineData("model: robertson\nstability: {§equilibria: declared}", "declares no")]
    [InlineData("model: lorenz\ncolumns: {c: §first(x == 1)}", "instant")]
    [InlineData("model: hutchinson\ncolumns: {c: §mean(N(t - 2*tau))}", "not kept")]
    [InlineData("model: semelparous\nset: {§Rx: 2}", "definition")]
    [InlineData("model: semelparous\nstability: true\ncolumns: {D: §Dx}", "final state")]
    [InlineData("model: stage-delay-competition\ninitial: {§x2: {from: 0, to: 1}}\nlongrun: {starts: 2}", "'x1' follows")]
    [InlineData("models: [logistic, henon]\ngrid: {§c: [1]}", "No model")]
    [InlineData("models: [logistic, henon]\ncolumns: {c: §a*r}", "Unknown name")]
    [InlineData("models: [logistic, henon]\noutput: {where: §a > 1}", "Unknown name 'a'")]
    public void What_does_not_suit_the_model_is_refused(string study, string advice) => StudyText.AssertRefused(study, advice);

    [Fact]
    public void All_faults_are_reported_at_once_in_order() => Assert.Equal([2, 3, 4, 4, 5, 6],
        Assert.Throws<InputException>(() => StudyReader.Parse("""
            model: semelparous
            claims: {c: {then: stable(Ez)}}
            set: {hx2: 1.5}
            grid: {fx3: [1], fy2: []}
            longrun: {transent: 5}
            colums: {}
            """)).Errors.Select(error => error.Position.Line));

    [Fact]
    public void A_fault_in_the_model_neither_hides_nor_adds_to_those_of_the_study() => Assert.Equal([4, 5, 7, 8, 9],
        Assert.Throws<InputException>(() => StudyReader.Parse("""
            model:
              kind: map
              parameters: {r: 2, K: {default: 1, above: 0}, h: {default: 1, min: 0}}
              define: {d: 2*q}
              equations: {x: 2x}
              equilibria: {E: {x: d}}
            set: {r: d, h: -1}
            grid: {k: [1]}
            columns: {a: d, b: final_y}
            """)).Errors.Select(error => error.Position.Line));

    [Fact]
    public void A_faulty_override_is_named() => Assert.StartsWith("--set rr=1: The model 'logistic' has no parameter",
        Assert.Throws<InputException>(() => StudyReader.ForModel("logistic", [("rr", "1")])).Message);

    [Fact]
    public void Deep_nesting_is_refused() => StudyText.AssertRefused("model: " + new string('[', 100_000), "nests more than");

    [Fact]
    public void Aliases_cannot_multiply_a_long_expression() => StudyText.AssertRefused(
        $"model: logistic\ncolumns:\n  c: &long r{string.Concat(Enumerable.Repeat("*r", 90_000))}\n"
        + string.Concat(Enumerable.Range(0, 10).Select(i => $"  c{i}: *long\n")), "characters in all");

    [Fact]
    public void Aliases_cannot_multiply_or_hold_themselves()
    {
        var layers = Enumerable.Range(1, 40).Select(i => $"k{i}: &k{i} [*k{i - 1}, *k{i - 1}, *k{i - 1}]\n");
        StudyText.AssertRefused("k0: &k0 x\n" + string.Concat(layers), "aliases written out");
        StudyText.AssertRefused("model: &loop [§*loop]", "No anchor");
    }
}
