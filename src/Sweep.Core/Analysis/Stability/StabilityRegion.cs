using Sweep.Kernels;

namespace Sweep.Analysis.Stability;

/// <summary>The part of the complex plane that holds a stable equilibrium's eigenvalues.</summary>
internal abstract class StabilityRegion
{
    public static readonly StabilityRegion UnitDisc = new Disc(), LeftHalfPlane = new HalfPlane();

    /// <summary>The <see cref="Growth(Eigenvalue)"/> of an eigenvalue on the boundary.</summary>
    public abstract double Boundary { get; }

    /// <summary>What working out that growth adds to an eigenvalue's error, near the boundary.</summary>
    public abstract double Rounding { get; }

    /// <summary>A real eigenvalue well inside.</summary>
    public double Inside => Boundary - 1;

    /// <summary>What stability depends on: the modulus for a map, the real part for a flow.</summary>
    public abstract Real Growth(Eigenvalue value);

    /// <summary>On the host, something that rises with that growth.</summary>
    public abstract double Rank(double re, double im);

    /// <summary>Whether a Jacobian with this on its diagonal can keep the order of states, as the M-matrix test needs.</summary>
    public abstract Mask KeepsOrder(Real diagonal);

    /// <summary>How far an eigenvalue lies on the unstable side of the boundary.</summary>
    public Real Margin(Eigenvalue value) => Growth(value) - Boundary;

    private sealed class Disc : StabilityRegion
    {
        public override double Boundary => 1;
        public override double Rounding => 2 * Lanes.Epsilon;
        public override Real Growth(Eigenvalue value) => value.Modulus;
        public override double Rank(double re, double im) => re * re + im * im;
        public override Mask KeepsOrder(Real diagonal) => diagonal >= 0;
    }

    private sealed class HalfPlane : StabilityRegion
    {
        public override double Boundary => 0;
        public override double Rounding => 0;
        public override Real Growth(Eigenvalue value) => value.Re;
        public override double Rank(double re, double im) => re;
        public override Mask KeepsOrder(Real diagonal) => true;
    }
}
