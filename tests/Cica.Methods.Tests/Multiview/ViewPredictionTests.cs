using Cica.Methods.Multiview;
using Cica.Numerics;

namespace Cica.Methods.Tests;

public class ViewPredictionTests
{
    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Scores_differ_as_the_log_posterior_does(bool whiten, bool own)
    {
        var series = Series(
            new()
            {
                Type = 2,
                Noise = 0.6,
                NodesPerView = 4,
                Clusters = 2,
                SubjectsPerCluster = 8,
            }
        );
        var options = new MultiviewAnalysis
        {
            Starts = 3,
            Concentrations = new(1, 2, 3),
            Connectivity = new() { Whiten = whiten, Regularization = 0.05 },
        };
        var fitted = own ? series : series[..^1];
        var fit = LocalJob.Run(options, fitted);

        var predicted = LocalJob.Run(
            ViewPredictionAnalysis.For(options, fit) with
            {
                OwnSubjects = own,
            },
            own ? series : series[^1..]
        );

        // All subjects as the fit saw its own: whitened by its mean, which the last one has no part in unless it was fitted.
        var plain = Correlations.Of(LocalJob.On(series).Data, options.Connectivity with { Whiten = false });
        var matrices = series
            .Select((_, subject) => plain.Sum([subject], [.. Enumerable.Range(0, plain.Nodes)]))
            .ToArray();
        var mean = Dense.Sum(matrices[..fitted.Length]);
        mean.Scale(1.0 / fitted.Length);
        var data = Correlations.Of(
            LocalJob.On(whiten ? matrices.Select(new Whitening(mean).Apply) : matrices).Data,
            new() { AreMatrices = true }
        );
        foreach (var (view, assignment) in predicted.Views.Index())
        {
            double[] scores = assignment.Scores.Row(assignment.Scores.Rows - 1).ToArray();
            int[] possible = [.. Enumerable.Range(0, scores.Length).Where(cluster => double.IsFinite(scores[cluster]))];
            double[] gaps = Array.ConvertAll(possible, cluster => PosteriorWithLastIn(view, cluster) - scores[cluster]);
            Assert.True(gaps.Length > 1);
            Close.Absolute([.. gaps.Select(_ => gaps[0])], gaps, 1e-7);
            Assert.Equal(1, assignment.Probabilities().Row(0).ToArray().Sum(), 1e-12);
        }

        double PosteriorWithLastIn(int view, int cluster)
        {
            var model = fit.Model;
            var layouts = model.Partitions.Select(
                (partition, other) =>
                    new ViewLayout(
                        [
                            .. model
                                .NodesOf(other + 1)
                                .GroupBy(node => model.NodeClusters[node])
                                .Select(nodes => nodes.ToArray()),
                        ],
                        Partitions.Canonical(partition.Take(series.Length - 1).Append(other == view ? cluster + 1 : 1))
                    )
            );
            return new Posterior(data, [.. layouts], options.Concentrations).At(model.DegreesOfFreedom);
        }
    }

    [Fact]
    public void Fresh_subjects_of_the_Type_1_simulation_go_to_their_true_clusters()
    {
        var simulation = new MultiviewSimulation
        {
            Type = 1,
            Noise = 0.2,
            SubjectsPerCluster = 50,
        };
        var series = Series(simulation);
        var options = new MultiviewAnalysis { Starts = 10 };
        var fit = LocalJob.Run(options, series[..100]);

        var predicted = LocalJob.Run(ViewPredictionAnalysis.For(options, fit), series[100..]);

        Assert.Equal(simulation.NodeViews(), fit.Model.Views);
        foreach (var (view, truth) in simulation.Partitions().Index())
        {
            int[] meaning = [.. Partitions.Groups(fit.Model.Partitions[view]).Select(members => truth[members[0]]), 0];
            int right = predicted
                .Views[view]
                .Partition()
                .Zip(truth[100..])
                .Count(pair => meaning[pair.First - 1] == pair.Second);
            Assert.InRange(right, 90, 100);
        }
    }

    [Fact]
    public void A_single_view_holds_all_nodes_and_fits_worse_than_the_true_three()
    {
        var series = Series(new() { SubjectsPerCluster = 8, NodesPerView = 6 });

        var single = LocalJob.Run(new MultiviewAnalysis { Starts = 5, SingleView = true }, series);

        Assert.All(single.Starts, start => Assert.Single(start.Partitions));
        Assert.True(
            single.Model.LogPosterior < LocalJob.Run(new MultiviewAnalysis { Starts = 5 }, series).Model.LogPosterior
        );
    }

    [Fact]
    public void The_overlap_counts_the_subjects_that_two_clusters_share()
    {
        var first = new MultiviewModel(
            0,
            10,
            [1, 1],
            [1, 1],
            [
                [1, 1, 1, 2, 2],
            ],
            1
        );

        var pair = Assert.Single(
            ViewComparison.Of(
                first,
                first with
                {
                    Partitions =
                    [
                        [1, 2, 2, 2, 3],
                    ],
                },
                10
            )
        );

        Assert.Equal(
            [
                [1, 2, 0],
                [0, 1, 1],
            ],
            pair.Overlap
        );
    }

    [Fact]
    public void The_best_of_many_useless_sets_beats_one_set_s_chance_but_not_its_own()
    {
        var random = new RandomStream(1, "test");
        BestByChance Try(int sets) =>
            BestByChance.Of(
                [
                    .. Enumerable
                        .Range(0, sets)
                        .Select(view => new Fingerprint(
                            view,
                            2,
                            new(random.Normal(10, 10)),
                            new(random.Normal(10, 10))
                        )),
                ],
                200,
                1
            );

        BestByChance[] trials = [.. Enumerable.Range(0, 100).Select(_ => Try(30))];

        Assert.Equal(0.1, Try(1).Expected, 0.02);
        Assert.InRange(trials.Average(trial => trial.Accuracy), 0.2, 0.3);
        Assert.Equal(trials.Average(trial => trial.Accuracy), trials.Average(trial => trial.Expected), 0.015);
        Assert.InRange(trials.Count(trial => trial.P <= 0.05), 0, 10);
    }

    private static Matrix[] Series(MultiviewSimulation simulation) =>
        [.. simulation.Data().Select(data => data.Transpose())];
}
