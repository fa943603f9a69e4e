namespace Sweep.Expressions;

/// <summary>What an expression node does. Their order means nothing: <see cref="Operators"/> has their properties.</summary>
internal enum Op
{
    Constant,
    /// <summary>A named value: a parameter, a variable, a result column.</summary>
    Symbol,
    Time,
    /// <summary>The variable <see cref="Expr.Name"/> as it was one operand ago.</summary>
    Delayed,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Pow,
    Exp,
    Log,
    Log10,
    Sqrt,
    Abs,
    Min,
    Max,
    Sin,
    Cos,
    Tan,
    Tanh,
    /// <summary>(exp(u) - 1) / u, or the derivative whose order is the second operand. No user can write it.</summary>
    Exprel,
    /// <summary>Likewise sin(u) / u.</summary>
    Sinc,
    Floor,
    /// <summary>a - b floor(a / b): the result has the divisor's sign, as in R and Python.</summary>
    Mod,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Not,
    If,

    /// <summary>The value of a <see cref="Expressions.Series"/>, which the second operand names.</summary>
    Series,

    Expm1,
    Log1p,
    Log2,
    Sinh,
    Cosh,
    Asinh,
    Acosh,
    Atanh,
    Asin,
    Acos,
    Atan,
    Atan2,
    Erf,

    // These have an expansion, and so are in no graph.
    Sign,
    Heaviside,
    Ceil,
    Round,
}
