namespace Sweep.Expressions;

/// <summary>
/// Words that mean something in the field, and so are no misspelling of another: functions, kinds of model, solvers and Greek
/// letters. Where Sweep has the thing by another name, it knows which.
/// </summary>
internal static class FieldTerms
{
    private const string Words = """
        sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan acot asec acsc asinh acosh atanh acoth asech acsch
        sind cosd tand asind acosd atand atan2d sinpi cospi tanpi sinc cosec atan2 exp exp2 exp10 expm expm1 expit expint log logm
        logb logn log2 log10 log1p log1pexp logit probit logistic sigmoid softplus sqrt sqrtm rsqrt isqrt cbrt erf erfc erfcx erfi
        erfinv gamma lgamma digamma hypot trunc floor ceil round rand randn runif rnorm sign mod mode modf fmod div diff max min
        argmax argmin cummax cummin sum cumsum prod cumprod mean median var cov norm normal lognormal weibull
        ode sde dde pde dae sdde ide map flow rk2 rk4 rk23 rk45 euler heun sobol halton
        alpha beta delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega
        """;

    private static readonly HashSet<string> Known = [.. Words.Split([' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries)];

    // What others call it, the choice that has to be on offer, and how to write it if not by that name alone.
    private static readonly (string Others, string Ours, string? Formula)[] Equivalents =
    [
        ("arcsin", "asin", null), ("arccos", "acos", null), ("arctan arctg", "atan", null), ("arctan2", "atan2", null),
        ("arcsinh arsinh", "asinh", null), ("arccosh arcosh", "acosh", null), ("arctanh artanh", "atanh", null),
        ("ceiling", "ceil", null), ("sgn signum", "sign", null), ("heav heavyside step unitstep", "heaviside", null),
        ("fabs", "abs", null), ("power", "pow", null), ("flr", "floor", null), ("ifelse where piecewise", "if", null),
        ("maximum pmax fmax", "max", null), ("minimum pmin fmin", "min", null),
        ("cot", "tan", "1/tan(x)"), ("sec", "cos", "1/cos(x)"), ("csc cosec", "sin", "1/sin(x)"),
        ("coth", "tanh", "1/tanh(x)"), ("sech", "cosh", "1/cosh(x)"), ("csch", "sinh", "1/sinh(x)"),
        ("erfc", "erf", "1 - erf(x)"), ("pnorm normcdf", "erf", "(1 + erf(x/sqrt(2)))/2"), ("exp2", "exp", "2^x"),
        ("expit sigmoid logistic plogis", "exp", "1/(1 + exp(-x))"), ("logit qlogis", "log", "log(p/(1 - p))"),
        ("softplus log1pexp", "log1p", "log1p(exp(x))"), ("cbrt", "sqrt", "sign(x)*abs(x)^(1/3)"),
        ("hypot", "sqrt", "sqrt(x^2 + y^2)"), ("trunc fix", "floor", "sign(x)*floor(abs(x))"),
        ("clamp clip", "min", "min(max(x, low), high)"),
        ("discrete difference", "map", null), ("continuous flow", "ode", null), ("delay", "dde", null),
        ("rk45 ode45 dopri5 dop853 tsit5", "adaptive", null), ("bdf radau ode15s ode23s rosenbrock", "stiff", null),
        ("latin latinhypercube", "lhs", null),
    ];

    public static bool Has(string folded) => Known.Contains(folded);

    /// <summary>How to say the same with one of the choices, or null.</summary>
    public static string? Translation(string folded, IReadOnlyCollection<string> choices)
    {
        var (_, ours, formula) =
            Array.Find(Equivalents, entry => entry.Others.Split(' ').Contains(folded) && choices.Contains(entry.Ours));
        return ours is null ? null : formula is null ? $"Sweep calls it '{ours}'." : $"Write it as {formula}.";
    }
}
