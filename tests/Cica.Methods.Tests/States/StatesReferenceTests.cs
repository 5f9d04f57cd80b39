using System.Text.Json;
using Cica.Methods.States;
using Cica.Numerics;

namespace Cica.Methods.Tests;

/// <summary>The results of the authors' program and its libraries, on four people's three scans.</summary>
public class StatesReferenceTests
{
    private static readonly int[] Counts = [4, 7, 10];

    public static TheoryData<StateMethod> Methods => [.. Enum.GetValues<StateMethod>()];

    [Fact]
    public void Global_signal_removal_is_the_reference_s() =>
        Assert.All(Scans("gsr").Zip(Scans("raw")), pair =>
            Close.Absolute(pair.First, new RemoveGlobalSignal().Apply(pair.Second, "scan"), 1e-12)
        );

    [Theory]
    [InlineData(StateMethod.Ward)]
    [InlineData(StateMethod.Aahc)]
    [InlineData(StateMethod.Taahc)]
    [InlineData(StateMethod.TaahcAuthors)]
    public void The_hierarchies_give_exactly_the_reference_s_labels(StateMethod method)
    {
        string name = RecordShape.SnakeCase($"{method}");
        double[][] labels = [.. Scans($"labels_{name}").SelectMany(person => person.Values.Chunk(250))];

        var fits = Fit(method, Counts, Scans("gsr"));

        Assert.Equal(
            labels,
            fits.SelectMany(fit => fit.Scans).Select(scan => scan.Labels.Select(label => label - 1.0).ToArray())
        );
        foreach (var fit in fits)
        {
            var quality = Json("quality").GetProperty(name).GetProperty($"{fit.States}");
            Assert.All(fit.Scans.Index(), scan =>
                AssertQuality(quality.Numbers("gev")[scan.Index], quality.Numbers("wcss")[scan.Index], scan.Item)
            );
        }

        foreach (var (file, input) in new[] { ("long", "long_gsr"), ("no_gsr", "raw") })
        {
            if (Json(file).TryGetProperty(name, out var expected))
            {
                var scan = Fit(method, [4], Scans(input)[..1])[0].Scans[0];
                Assert.Equal(Partitions.FromOne(expected.Integers("labels")), scan.Labels);
                AssertQuality(expected.Number("gev"), expected.Number("wcss"), scan);
            }
        }
    }

    [Fact]
    public void From_fixed_starts_the_others_end_where_the_libraries_do()
    {
        var (rows, expected) = (Scans("gsr")[0], Json("fixed_starts"));
        var (kmeans, wcss) = new KMeans(rows).From(expected.Integers("start_rows"), KMeans.Tolerance);
        var medoids = KMedoids.From(rows, new KMeans(rows), expected.Integers("start_rows"));
        var mixture = GaussianMixture.From(rows, WardChain.Cluster(rows).Cut(4), 4);

        Assert.Equal(
            [
                expected.Integers("kmeans", "labels"),
                expected.Integers("kmedoids", "labels"),
                expected.Integers("gmm", "labels"),
            ],
            [kmeans.Labels, medoids.Labels, mixture.Clustered.Labels]
        );
        Close.Absolute(
            [.. expected.Numbers("kmeans", "centroids"), expected.Number("kmeans", "wcss")],
            [.. kmeans.Centroids.Values, wcss],
            1e-8
        );
        Close.Absolute(rows.SelectRows(expected.Integers("kmedoids", "medoid_rows")), medoids.Centroids, 0);
        Close.Absolute(
            [
                .. expected.Numbers("gmm", "means"),
                expected.Number("gmm", "iterations"),
                expected.Number("gmm", "mean_log_likelihood"),
            ],
            [.. mixture.Clustered.Centroids.Values, mixture.Iterations, mixture.MeanLogLikelihood],
            1e-8
        );
    }

    [Theory]
    [InlineData(StateMethod.Kmeans, 0.005, 0.015)]
    [InlineData(StateMethod.Bisecting, 0.015, 0.04)]
    [InlineData(StateMethod.Gmm, 0.015, 0.04)]
    [InlineData(StateMethod.Kmedoids, 0.025, 0.08)]
    public void From_random_starts_they_do_as_well(StateMethod method, double gevSlack, double wcssSlack) =>
        Assert.All(Fit(method, Counts, Scans("gsr")), fit =>
        {
            var theirs = Json("quality").GetProperty(RecordShape.SnakeCase($"{method}")).GetProperty($"{fit.States}");
            Assert.InRange(fit.MeanGev, theirs.Number("mean_gev") - gevSlack, 1);
            Assert.InRange(fit.MeanWcss, 0, theirs.Number("mean_wcss") * (1 + wcssSlack));
        });

    [Fact]
    public void The_observables_are_the_reference_s()
    {
        static void AssertObserved(JsonElement expected, ScanStates scan) =>
            Close.Absolute(
                [
                    .. ((string[])["coverage", "frequency", "lifespan", "transition"]).SelectMany(name =>
                        expected.Numbers(name)
                    ),
                ],
                [.. scan.Coverage(), .. scan.Frequency(), .. scan.Lifespan(), .. scan.Transitions().Values],
                1e-12
            );
        foreach (
            var (expected, scan) in Fit(StateMethod.Ward, Counts, Scans("gsr"))
                .SelectMany(fit => Json("observables").GetProperty($"{fit.States}").EnumerateArray().Zip(fit.Scans))
        )
        {
            AssertObserved(expected, scan);
            Close.Absolute(expected.Matrix("centroids"), scan.Centroids, 1e-12);
        }

        Assert.All(Json("edge_cases").EnumerateArray(), edge =>
            AssertObserved(
                edge,
                new(Partitions.FromOne(edge.Integers("labels")), new Matrix((int)edge.Number("K"), 2), [], 0)
            )
        );
    }

    [Fact]
    public void Discrepancies_ND_and_its_shuffles_are_the_reference_s()
    {
        var (fits, expected, shuffles) = (
            Fit(StateMethod.Ward, Counts, Scans("gsr")),
            Json("discrepancies"),
            Scans("permutations")[0]
        );
        Assert.Equal(
            expected.Integers("between_pairs"),
            ReliabilityTest.BetweenPairs(4, 3).SelectMany(pair => new[] { pair.First, pair.Second })
        );
        foreach (var (index, one) in expected.GetProperty("cases").EnumerateArray().Index())
        {
            var matching = new StateMatching(
                Enum.Parse<MatchingCost>(one.GetProperty("metric").GetString(), ignoreCase: true),
                one.GetProperty("matching").GetString() == "greedy"
            );
            var tests = new ReliabilityTest(fits.Single(fit => fit.States == one.Number("K")).Scans, 3, matching).Run(
                200,
                shuffle => [.. shuffles.Row(shuffle).ToArray().Select(scan => (int)scan)]
            );

            Close.Absolute(one.Matrix("within"), Matrix.FromColumns([.. tests.Select(test => test.Within)]), 1e-10);
            Close.Absolute(one.Matrix("between"), Matrix.FromColumns([.. tests.Select(test => test.Between)]), 1e-10);
            Close.Absolute(one.Numbers("nd"), [.. tests.Select(test => test.Nd)], 1e-10);
            if (index == 0)
            {
                Close.Absolute(
                    one.Matrix("permuted_nd"),
                    Matrix.FromColumns([.. tests.Select(test => test.Shuffled)]),
                    1e-10
                );
                Assert.Equal(one.Numbers("exceed_counts"), tests.Select(test => 200 * test.P));
            }
        }
    }

    [Fact]
    public void Its_own_shuffles_give_the_reference_s_p()
    {
        var analysis = new StatesAnalysis([4])
        {
            Methods = [StateMethod.Ward],
            Steps = [new RemoveGlobalSignal()],
            Sessions = new StatesSimulation { Participants = 4 }.Sessions(),
        };

        var result = LocalJob.Run(analysis, Scans("raw"));

        Close.Absolute(
            Json("discrepancies").GetProperty("cases")[0].Numbers("p_100000"),
            [.. result.Fits[0].Reliability.Select(test => test.P)],
            0.006
        );
        Assert.Equal(5, result.BonferroniFactor);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Repeated_rows_and_as_many_states_as_rows_are_handled(StateMethod method)
    {
        var rows = Matrix.Create(6, 3, (row, column) => row % 2 == column ? 2 : 0);

        var fits = LocalJob
            .Run(
                new StatesAnalysis([1, 2, 4, 6])
                {
                    Methods = [method],
                    Sessions = new StatesSimulation { Participants = 2, Visits = 2 }.Sessions(),
                },
                [rows, rows, rows, rows]
            )
            .Fits;

        Assert.Equal([1, 2, 1, 2, 1, 2], fits[1].Scans[0].Labels);
        Assert.All(fits, fit => Assert.Equal(fit.States, fit.Scans[0].Coverage().Length));
        Assert.All(fits.Skip(1), fit => Assert.Equal(1, fit.MeanGev, 1e-9));
        Assert.All(fits[1].Reliability.Skip(1), test => Assert.Equal((double.NaN, double.NaN), (test.Nd, test.P)));
    }

    [Theory]
    [InlineData(0.4, true)]
    [InlineData(0, false)]
    public void Simulated_states_are_found_and_are_a_trait_only_if_people_differ(double individuality, bool trait)
    {
        var simulation = new StatesSimulation { Individuality = individuality };

        var fit = LocalJob
            .Run(
                new StatesAnalysis([4]) { Steps = [new RemoveGlobalSignal()], Sessions = simulation.Sessions() },
                simulation.Data().Select(scan => scan.Transpose())
            )
            .Fits[0];

        Assert.InRange(
            fit.Scans.Index()
                .Average(scan => Partitions.AdjustedRandIndex(simulation.Labels(scan.Index), scan.Item.Labels)),
            0.8,
            1
        );
        Assert.Equal(trait, fit.Reliability[0].P < 0.01);
    }

    private static JsonElement Json(string name) => SharedFiles.Json($"reference/states/{name}.json");

    private static Matrix[] Scans(string name) => Stacks.Read($"states/{name}.npy");

    private static IReadOnlyList<StatesFit> Fit(StateMethod method, int[] counts, Matrix[] scans) =>
        LocalJob.Run(new StatesAnalysis(counts) { Methods = [method] }, scans).Fits;

    private static void AssertQuality(double gev, double wcss, ScanStates scan)
    {
        Close.Relative(gev, scan.Gev, 1e-9);
        Close.Relative(wcss, scan.Wcss, 1e-9);
    }
}
