using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Multiview;
using Cica.Numerics;
using static Cica.Benchmarks.Bench;

namespace Cica.Benchmarks;

/// <summary>The mean time of a start on one thread, after a warm-up.</summary>
internal static class MultiviewSuite
{
    public static void Run()
    {
        var (given, real) = (
            new Connectivity { AreMatrices = true, Length = 40 },
            new Connectivity { Whiten = true, Regularization = 0.05 }
        );
        StudyData Read(string input, VariableScreening screening = VariableScreening.Shared) =>
            InMemory(
                Study
                    .Load([Shared(input)], new() { Screening = screening })
                    .Samples.Select(subject => subject.ToMatrix())
            );
        Header(
            "Set",
            "Subjects x regions",
            "Starts",
            "Plain start (s)",
            "At the best",
            "Re-seeded start (s)",
            "At the best"
        );
        Time("type1_w02", Read("reference/multiview/type1_w02.npy", VariableScreening.Matrices), given, 400);
        Time(
            "type2_w06",
            Read("reference/multiview/type2_w06.npy", VariableScreening.Matrices),
            given with
            {
                Whiten = true,
            },
            400
        );
        Time("CNI", Read("data/cni2019-adhd/*/timeseries_aal.csv"), real, 10);
        Time("STAGES", Read("data/stages-retest/scans.tsv"), real, 4);
    }

    private static void Time(string name, StudyData study, Connectivity connectivity, int starts)
    {
        var data = Correlations.Of(study, connectivity);
        int most = new MultiviewAnalysis { Connectivity = connectivity }.MostFreedom(study.Shape);
        double Start(int start, bool reseed) =>
            IcmSearch
                .FromPrior(data, most, new(), new Draws(new RandomStream(1, "multiview", start)))
                .Run(most, reseed)[^1];
        double[] plain = [],
            reseeded = [];
        double plainTime = Best(
                () => plain = [.. Enumerable.Range(0, starts).Select(start => Start(start, false))],
                calls: 2
            ),
            reseededTime = Best(
                () => reseeded = [.. Enumerable.Range(0, starts).Select(start => Start(start, true))],
                calls: 1
            ),
            best = Math.Max(plain.Max(), reseeded.Max()) - 1e-3;
        Row(
            name,
            $"{data.Subjects} x {data.Nodes}",
            starts,
            $"{plainTime / starts:0.0000}",
            plain.Count(value => value > best),
            $"{reseededTime / starts:0.0000}",
            reseeded.Count(value => value > best)
        );
    }
}
