using Sweep.Expressions;
using Sweep.Models;
using Sweep.Models.Importing;
using Sweep.Tests.Support;
using static Sweep.Tests.Analysis.Systems;

namespace Sweep.Tests.Models.Importing;

/// <summary>Expected values are closed forms, or for XPP's own rules what xppaut 6.11 prints.</summary>
public class XppTests
{
    [Theory]
    [InlineData("2^3^2", 64)]
    [InlineData("-2**2", -4)]
    [InlineData("3<2+2", 2)]
    [InlineData("2*3>4", 0)]
    [InlineData("1<2^0", 1)]
    [InlineData("-1<0", 0)]
    [InlineData("3>2>1", 0)]
    [InlineData("0|2+1", 2)]
    [InlineData("1+1&0", 1)]
    [InlineData("2&3", 1)]
    [InlineData("not(0)*5", 5)]
    [InlineData("not(2)>3", 1)]
    [InlineData("2*IF(0)Then(3)else(4)^2", 32)]
    [InlineData("heav(0)+sign(0)+flr(-1.5)", -1)]
    [InlineData("mod(-1,3)", 2)]
    [InlineData("log(exp(2))+LOG10(1.e3)", 5)]
    [InlineData("sum(1.7,3.9)of(i'^2)", 14)]
    [InlineData("sum(3,1)of(1)", 0)]
    [InlineData("sum(0,N)of(shift(a,i'))", 7)]
    public void Formulas_mean_what_they_do_in_XPP(string formula, double value) =>
        Near(value, AtDefaults($"par a=1,b=2,c=4\nnumber n=2\nx'={formula}"), 1e-15);

    [Fact]
    public void A_file_keeps_its_names_and_notes()
    {
        var model = Import("""
            # A predator
            # and its prey.
            PARAM r=1.5 K = 10, floor
            number Half=.5
            !rk=R/k
            # Holling's second type
            Eat(n)=N/(half+n)
            dPrey/dt=(r*prey)-(rk*PREY^2)-\
               eat(prey)*z
            z'=((eat(prey))-floor)*Z
            aux P.E.=prey+z
            aux z=2*z
            prey(0)=3
            @ total=50
            done
            this is not read
            """);
        Assert.Equal("""
            # Names that Sweep cannot take as they are: floor is floor_.
            # Settings for XPP's runs and plots, which are not part of the model:
            # @ total=50
            name: test
            kind: ode
            about: A predator and its prey.
            parameters:
              r: 1.5
              K: 10
              floor_: 0
            define:
              Half: 0.5
              rk: r/K
              Eat(n): n/(Half + n)  # Holling's second type
              P_E: Prey + z
              z_aux: 2*z
            equations:
              Prey: r*Prey - rk*Prey^2 - Eat(Prey)*z
              z: (Eat(Prey) - floor_)*z
            initial:
              Prey: 3
              z: 0

            """, model.Text);
    }

    [Fact]
    public void Arrays_stay_arrays()
    {
        var model = Import("""
            u0'=-u0
            %[1..4]
            u[j]'=u[j-1]-[j*2]*U[j]
            %
            aux all=sum(0,4)of(shift(u0,i'))
            u[1..3](0)=[j]/2
            init u2=7,u4=1
            """);
        Assert.Contains("u[j = 1..4]: u[j - 1] - 2*j*u[j]\n", model.Text);
        Assert.Contains("all: sum(i = 0..4, u[i])\n", model.Text);
        Assert.Equal([0, 0.5, 1, 1.5, 1], model.Initial.Select(PortableMath.Evaluate));
    }

    [Theory]
    [InlineData("x(t+1)=2*x+t\ninit x=1", 3, 12)]
    [InlineData("x'=2*x+t\ninit x=1\n@ meth=rungekutta\n@ METHOD=Discrete", 3, 12)]
    [InlineData("x'=f(1)\nf(t)=t*g(0)\ng(u)=t\n@ t0=2", 2, 6)]
    [InlineData("x'=delay(x,1)\ninit x=2\n@ delay=1", 2, 4)]
    [InlineData("x'=delay(x,1)\nx(0)=2\n@ delay=1", 1, 4)]
    [InlineData("x'=delay(x,1)\nx(0)=1-t\ninit x=5\n@ delay=1", 1, 6.5)]
    [InlineData("x'=delay(x,1)\nx(0)=cos(pi*t)+1\n@ delay=1", 1, 1)]
    [InlineData("x'=1\nglobal 1 x-1 {x=-2}", 2, -1)]
    [InlineData("x'=1\nglobal -1 x-1 {x=-2}", 2, 2)]
    [InlineData("x'=1\nglobal -1 {1-x} {x=-2}", 2, -1)]
    [InlineData("x'=1\nglobal 1 x {x=-2}", 2, 2)]
    [InlineData("x'=0\nglobal -1 mod(t,0.7)-0.3 {x=x+1}", 2, 2)]
    [InlineData("x'=1\npar a=4\nglobal 0 t {x=a^2}", 2, 18)]
    [InlineData("x'=0\ny'=1\nf=10*y\ng(u)=u*y\nglobal 1 y-1 {y=3;x=y+f+g(100)}", 2, 313)]
    [InlineData("x'=b\npar a=1\n!b=2*a\nglobal 1 t-1 {a=5;x=a}", 2, 11)]
    public void An_orbit_ends_where_it_should(string text, int time, double x)
    {
        using var folder = new TempFolder();
        var path = folder.Write("test.yaml", Import(text).Text);
        var row = Only($"model: '{path}'\nlongrun: {{transient: 0, observe: {time}, measure: [final]}}");
        Near(x, row["final_x"], 1e-6);
    }

    [Theory]
    [InlineData("", 0.5, 2)]
    [InlineData("", -2, -3)]
    [InlineData("", 4, 6)]
    [InlineData("i", 1.5, 3)]
    [InlineData("i", -0.5, 1)]
    [InlineData("i", -1.5, -2)]
    public void A_table_continues_its_end_slopes(string kind, double at, double value)
    {
        using var folder = new TempFolder();
        folder.Write("w.tab", $"{kind}3\n0\n2\n1\n3\n4\n");
        var model = Importers.Parse($"table w w.tab\nx(t+1)=W(x)\ninit x={Text(at)}", folder["test.ode"]);
        var path = folder.Write("test.yaml", model.Text);
        Near(value, Only($"model: '{path}'\nlongrun: {{transient: 1, observe: 0, measure: [final]}}")["final_x"], 1e-14);
    }

    [Theory]
    [InlineData("wiener w\nx'=(3*w-x)/2", 0.75 * 3)]
    [InlineData("wiener v,w\nn=2*v\nf(u)=u*w\nx'=-x+n-f(1)", 2.5)]
    [InlineData("wiener w\nx(t+1)=w+normal(0,3)", 10)]
    [InlineData("r=ran(6)\nx(t+1)=r-r+ran(6)-ran(6)", 6)]
    public void Noise_has_its_variance(string text, double variance)
    {
        using var folder = new TempFolder();
        var model = Import(text);
        var step = model.Kind == ModelKind.Sde ? ", dt: 0.02" : "";
        var row = Only($$"""
            model: '{{folder.Write("test.yaml", model.Text)}}'
            longrun: {transient: 10, observe: 200, measure: [], replicates: 200{{step}}}
            columns: {square: mean(x^2)}
            """);
        Near(variance, row["square"], 0.05);
    }

    [Theory]
    [InlineData("x'=1+sin(y-x)\ny'=2\n@ tor_per=6.2832,fold=X", Math.Tau)]
    [InlineData("x(t+1)=x+.3+.1*sin(2*pi*x)\n@ tor_per=1,fold=x", 1)]
    public void A_fold_is_an_angle(string text, double period) =>
        Assert.Equal(period, PortableMath.Evaluate(Import(text).Angles["x"]));

    [Theory]
    [InlineData("x'=1\nbdry x-x'\nset fast {x=2}", 2, "('bdry', 'set')")]
    [InlineData("x'=delay(x,1)\nx(0)=exp(t)\n@ delay=1", 2, "XPP starts 'x' at 0")]
    [InlineData("x'=1\n# \\alpha\ny'=1", 2, "backslash")]
    [InlineData("wiener w\nx'=w\naux noise=w", 3, "'noise' is left out")]
    public void What_is_left_out_is_named(string text, int line, string words)
    {
        var faults = new Faults();
        Assert.NotNull(Importers.Parse(new("test.ode", text, []), faults));
        Assert.Contains(faults.Warnings, warning => warning.Position.Line == line && warning.Cause.Contains(words));
    }

    [Theory]
    [InlineData("y'=int[.5]{exp(-t)#x}", "integral equation")]
    [InlineData("volt y=x", "integral equation")]
    [InlineData("0=x+1", "algebraic equation")]
    [InlineData("markov z 2\n{0} {1}\n{1} {0}", "Markov")]
    [InlineData("special k=conv(even,3,1,w,x)", "'special'")]
    [InlineData("export {x} {y}", "compiled code")]
    [InlineData("table w % 3 0 1 t", "table 'w'")]
    [InlineData("table w none.tab", "no file")]
    [InlineData("#include more.ode", "'#include'")]
    [InlineData("d y/dt=1", "command 'd'")]
    [InlineData("y'=besselj(0,x)", "'besselj'")]
    [InlineData("y'=ran(1)", "only in a map")]
    [InlineData("y'=2*-x", "after an operator")]
    [InlineData("y'=x&not(x)", "after an operator")]
    [InlineData("y'=(x", "needs ')'")]
    [InlineData("y'=2x", "needs an operator")]
    [InlineData("y'=max(x)", "takes 2 arguments")]
    [InlineData("y'=mod(x,-2)", "negative")]
    [InlineData("y'=z\naux z=x", "no formula use an 'aux'")]
    [InlineData("y[1..9]'=k[j]", "Unknown name 'k1'")]
    [InlineData("y[1..3]'=[J]", "no index '[J]'")]
    [InlineData("y[1..999999999]'=1", "exceeds")]
    [InlineData("y'=sum(0,2e9)of(x)", "too long")]
    [InlineData("y'=sum(0,n)of(x)\npar n=2", "not a fixed number")]
    [InlineData("y'=shift(x,5)", "leads to no variable")]
    [InlineData("par a=1/2", "only a number")]
    [InlineData("par X=1", "already declared")]
    [InlineData("init y=1", "not a variable")]
    [InlineData("x(0)=2*3", "XPP starts 'x' at 2")]
    [InlineData("a=f(1)\nb=x\nf(u)=b", "uses 'b' before line 3")]
    [InlineData("f(u)=f(u)", "in terms of itself")]
    [InlineData("!a=x", "made of parameters")]
    [InlineData("y'=delay(x,1)", "@ delay")]
    [InlineData("y'=delay(x,x)\n@ delay=1", "depends on the state")]
    [InlineData("global 0 x-1 {x=0}", "sign 0")]
    [InlineData("global 1 x-1 {arret=1}", "'arret'")]
    [InlineData("global 1 x-1 {x=0}\n@ meth=discrete", "in a map")]
    [InlineData("y'=sin(w)\nwiener w", "white noise has no meaning")]
    [InlineData("y'=f*w\nwiener w\nf=2*y", "Itô")]
    [InlineData("y[1..2]'=w\nwiener w", "drives both 'y1' and 'y2'")]
    [InlineData("@ fold=x", "do not have that period")]
    [InlineData("@ meth = discrete", "ignores the option")]
    public void Anything_else_is_refused_once_by_name_and_line(string second, string words)
    {
        var error = Assert.Single(Assert.Throws<InputException>(() => Import($"x'=-x\n{second}")).Errors);
        Assert.Equal(("test.ode", 2), (error.Position.File, error.Position.Line));
        Assert.Contains(words, error.ToString());
    }

    [Fact]
    public void Formulas_that_grow_without_bound_are_refused()
    {
        string[] texts =
        [
            $"x'={new string('(', 5000)}x{new string(')', 5000)}",
            $"x'=x{string.Concat(Enumerable.Repeat("^2", 5000))}",
            $"x'=1\nglobal 1 x-1 {{{string.Concat(Enumerable.Repeat("x=x*x+x;", 60))}}}",
        ];
        Assert.All(texts, text => Assert.Contains("deep", Assert.Throws<InputException>(() => Import(text)).Message));
    }

    private static Model Import(string text) => Importers.Parse(text, "test.ode");

    private static double AtDefaults(string text)
    {
        var model = Import(text);
        return model.Equations[0].Evaluate(leaf => model.Parameters.First(parameter => parameter.Name == leaf.Name).Default);
    }
}
