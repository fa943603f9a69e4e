using Sweep.Studies;
using Sweep.Tests.Analysis;
using Sweep.Tests.Gpu.Harness;

namespace Sweep.Tests.Gpu;

/// <summary>Whole studies give the rows of the SIMD path. Every operation is correctly rounded, so they do to the bit.</summary>
public class AgreementTests
{
    // PoCL takes a third of a second to compile a region. These hold every instruction that any trial does, and a While.
    private static readonly string[] OnOpenCL = ["map", "adaptive", "dde", "draws"];

    // The tests of a class run one at a time.
    private static readonly Dictionary<string, (List<string> Rows, HashSet<string> Instructions)> OnPtx = [];

    public static TheoryData<string> Studies => [.. Trials.Studies.Keys];
    public static TheoryData<string> StudiesForOpenCL => [.. OnOpenCL];

    [Theory]
    [MemberData(nameof(Studies))]
    public void A_study_gives_the_rows_of_the_cpu_on_the_emulator_and_as_ptx(string name)
    {
        var expected = new Computed(Trials.Studies[name]);
        Assert.Contains(expected.Points, point => point.Label("status") == "ok");
        using var emulator = Target.Emulator.Open();
        Assert.Equal(expected.Text, new Computed(Trials.Studies[name], emulator).Text);
        Assert.Equal(expected.Text, AsPtx(name).Rows);
        var unmet = AsPtx(name).Instructions.Except(OnOpenCL.SelectMany(other => AsPtx(other).Instructions)).ToList();
        Assert.True(unmet is [], $"Add {name} to {nameof(OnOpenCL)}, where no trial has {string.Join(" or ", unmet)}.");
    }

    [SkippableTheory]
    [MemberData(nameof(StudiesForOpenCL))]
    public void A_study_gives_the_rows_of_the_cpu_on_opencl(string name)
    {
        using var device = Target.OpenCL.Open();
        Assert.Equal(new Computed(Trials.Studies[name]).Text, new Computed(Trials.Studies[name], device).Text);
    }

    [Fact]
    public void A_model_of_64_variables_is_cut_into_methods_that_compile()
    {
        const int Size = 64;
        var ring = Enumerable.Range(0, Size);
        var study = $$"""
            model:
              name: ring
              kind: ode
              parameters: {d: 0.1}
              equations: { {{string.Join(", ", ring.Select(i => $"x{i}: x{i}*(1 - x{i}) + d*(x{(i + 1) % Size} - x{i})"))}} }
              initial: { {{string.Join(", ", ring.Select(i => $"x{i}: {i + 1}/100"))}} }
              equilibria: {E1: { {{string.Join(", ", ring.Select(i => $"x{i}: 1"))}} } }
            grid: {d: [0.1, 0.3]}
            stability: true
            longrun: {solver: adaptive, transient: 1, observe: 1, measure: [final, lyapunov]}
            """;
        using var device = Target.Emulator.Open();
        var found = new Computed(study, device);
        // The Jacobian at E1 is circulant, with eigenvalues -1 - d + d ω for the 64th roots of unity ω.
        Assert.All(found.Points, point => Assert.Equal(-1, point["leading"], 1e-9));
        Assert.Equal(new Computed(study).Text, found.Text);
    }

    private static (List<string> Rows, HashSet<string> Instructions) AsPtx(string name)
    {
        if (OnPtx.TryGetValue(name, out var known))
            return known;
        using var device = new PtxDevice();
        return OnPtx[name] = (new Computed(Trials.Studies[name], device).Text, device.Met);
    }
}
