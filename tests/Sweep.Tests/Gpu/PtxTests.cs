using System.Text.RegularExpressions;
using Sweep.Analysis;
using Sweep.Gpu;
using Sweep.Gpu.Lowering;
using Sweep.Kernels;
using Sweep.Models.Reading;
using Sweep.Reading;
using Sweep.Tests.Gpu.Harness;

namespace Sweep.Tests.Gpu;

public class PtxTests
{
    public static TheoryData<string> Models => [.. Catalogue.Names];

    [Theory]
    [MemberData(nameof(Models))]
    public void Every_segment_of_a_catalogue_model_compiles_with_no_external_call_or_fusable_arithmetic(string model)
    {
        // Further elements of an array add time, and no new instruction.
        var sizes = Catalogue.Load(model).Glossary.Sizes.Keys.Select(size => (size, "3")).ToList();
        var study = StudyReader.Parse($"model: {model}", overrides: sizes);
        using var device = new PtxDevice();
        using var analysis = new SweepAnalysis(study, study.Sweeps[0], device);
        foreach (var code in new[] { analysis.Equilibria.Code, analysis.LongRun.Code }.Cast<GpuKernel>())
        {
            var left = code.Graph.Stations.FindAll(station => station.Stage is Segment);
            Assert.NotEmpty(left);
            while (left.Count > 0)
            {
                var region = new Region(left[0]);
                left.RemoveAll(region.Members.Contains);
                var ptx = device.Ptx(RegionEmitter.Emit(code.Layout, region));
                Assert.DoesNotContain(".extern", ptx);
                Assert.All(Regex.Matches(ptx, @"\tcall\b.*"), call => Assert.Contains("Routine", call.Value));
                // It refuses a call with no body, and any instruction that it does not know, such as mul.f64.
                _ = new PtxInterpreter(ptx);
            }
        }
    }
}
