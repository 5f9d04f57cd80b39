using Cica.Formats;
using Cica.Methods.Tensor;
using Cica.Numerics;

namespace Cica.Methods.Tests;

/// <summary>The results of R's multiway and of the prototype, and sums worked out plainly.</summary>
public class TensorReferenceTests
{
    private static readonly TensorAnalysis Penalized = new([3]) { Center = false };
    private static readonly TensorAnalysis Plain = Penalized with { Method = TensorMethod.Parafac };

    [Fact]
    public async Task The_sweeps_are_multiway_s()
    {
        var (data, expected) = (Tensor("plain"), Expected("plain").GetProperty("sse_after_sweeps"));
        var job = LocalJob.On(data);
        var als = new Parafac(new TensorView(job, job.Study, Center: false), data.Sum(Dense.SumOfSquares), lambda: 0);
        var factors = new Factors(new Matrix(0, 0), Csv("plain_start_B"), Csv("plain_start_C"));
        var errors = new List<double>();
        while (errors.Count < 10)
        {
            factors = await als.UpdateCoursesAndLoadingsAsync(
                factors with
                {
                    Maps = (await als.UpdateMapsAsync(factors, 0, null)).Maps,
                }
            );
            errors.Add(Residual(data, factors.Maps.Transpose(), factors.Courses, factors.Loadings));
        }

        Assert.All([1, 2, 5, 10], sweeps => Close.Relative(expected.Number($"{sweeps}"), errors[sweeps - 1], 1e-10));
    }

    [Fact]
    public void The_least_squares_fit_is_multiway_s()
    {
        var (data, expected) = (Tensor("plain"), Expected("plain"));

        var fit = Fit(Plain with { Tolerance = 1e-12 }, data);

        Close.Relative(expected.Number("sse"), fit.Sse, 1e-9);
        Close.Relative(expected.Number("sse"), Fit(Plain, data).Sse, 1e-5);
        Assert.All([("A", fit.Maps), ("B", fit.TimeCourses), ("C", fit.Loadings)], factor =>
            Close.Absolute(Csv($"plain_fit_{factor.Item1}"), factor.Item2, 1e-4 * factor.Item2.Values.Max(Math.Abs))
        );
        Assert.Equal(expected.Number("core_consistency"), fit.CoreConsistency.Value, 0.001);
        Assert.Equal((true, 0, 0), (fit.Converged, fit.Degenerate.Count, fit.Collinear.Count));
        Assert.Equal(
            3,
            LocalJob
                .Run(Plain with { Components = [2, 3, 4, 5], Method = TensorMethod.Penalized }, data)
                .Suggested.Components
        );
    }

    [Fact]
    public void The_penalty_s_minimiser_is_SciPy_s()
    {
        var (step, expected) = (Csv("penalty_step"), Expected("penalty_step"));
        double[] h = step.Column(0),
            u = GaussianPenalty.Minimize(h, 0.5);

        Close.Relative(expected.Number("f_at_start"), GaussianPenalty.Cost(h, h, 0.5), 1e-6);
        Close.Relative(expected.Number("f_at_minimum"), GaussianPenalty.Cost(u, h, 0.5), 1e-6);
        Close.Absolute(step.Column(1), u, 1e-3);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(3, 1)]
    [InlineData(4, 1000)]
    public void With_collinear_loadings_the_penalised_fit_is_the_prototype_s_at_any_scale(int seed, double scale)
    {
        var (data, expected) = (Tensor("collinear"), Expected("collinear"));
        Array.ForEach(data, subject => subject.Scale(scale));

        var fit = Fit(Penalized with { Seed = seed }, data);

        Close.Relative(scale * scale * expected.Number("noise_variance"), fit.NoiseVariance.Value, 1e-6);
        Close.Relative(scale * scale * expected.Number("penalized_objective"), fit.Objectives[^1], 1e-5);
        Assert.InRange(TensorScores.Of(Csv("collinear_penalized_A"), fit.Maps).Min(), 0.9999, 1);
        Assert.InRange(
            TensorScores
                .Of(
                    Csv("collinear_true_A"),
                    Fit(Penalized with { Method = TensorMethod.Tpica, Seed = seed }, data).Maps
                )
                .Average(),
            0.965,
            0.975
        );
        Assert.Single(fit.Collinear);
    }

    [Fact]
    public void A_tensor_without_a_best_approximation_is_called_degenerate()
    {
        Matrix[] data = [new(2, 2, [0, 1, 1, 0]), new(2, 2, [1, 0, 0, 0])];

        Assert.All(Enumerable.Range(1, 10), seed =>
            Assert.Single(
                Fit(Plain with { Components = [2], Start = TensorStart.Random, Seed = seed }, data).Degenerate
            )
        );
    }

    [Theory]
    [InlineData(TensorMethod.Penalized, false)]
    [InlineData(TensorMethod.Parafac, true)]
    [InlineData(TensorMethod.Tpica, false)]
    public void The_errors_are_those_of_the_centred_data_wherever_the_products_are_made(
        TensorMethod method,
        bool compress
    )
    {
        Matrix[] data =
        [
            .. new TensorSimulation(TensorExperiment.D, Subjects: 12)
                .Data()
                .Select(subject => Matrix.Create(149, 2575, (t, v) => subject[v, t] + v)),
        ];
        var options = new TensorAnalysis([3]) { Method = method, Compress = compress };

        var fit = Fit(options with { Spread = TensorSpread.Starts }, data);

        Assert.Equal(fit.Maps.Values, Fit(options with { Spread = TensorSpread.Subjects }, data).Maps.Values);
        Array.ForEach(data, Dense.CenterColumns);
        Close.Relative(Residual(data, fit.Maps, fit.TimeCourses, fit.Loadings), fit.Sse, 1e-9);
    }

    [Fact]
    public void Group_ICA_gives_each_subject_maps_and_time_courses_that_rebuild_it()
    {
        var data = Tensor("collinear");

        var fit = Fit(Penalized with { Method = TensorMethod.GroupIca }, data);

        Assert.Equal(
            Expected("collinear").Number("congruence_with_truth", "back_reconstruction", "maps"),
            TensorScores.Of(Csv("collinear_true_A"), Dense.Sum(fit.SubjectMaps)).Average(),
            0.005
        );
        Array.ForEach(data, Dense.CenterColumns);
        Array.ForEach(data, Dense.CenterRows);
        double Errors(Func<int, Matrix> maps) =>
            data.Index()
                .Sum(subject =>
                    Residual(
                        [subject.Item],
                        maps(subject.Index),
                        fit.SubjectTimeCourses[subject.Index],
                        new(1, 3, [1, 1, 1])
                    )
                );
        Close.Relative(Errors(_ => fit.Maps), fit.Sse, 1e-9);
        Assert.InRange(Errors(subject => fit.SubjectMaps[subject]), 0, fit.Sse);
    }

    [Fact]
    public void The_simulated_time_courses_are_the_reference_s() =>
        Close.Absolute(Csv("simulation_timecourses"), TensorSimulation.TimeCourses(), 1e-12);

    private static TensorFit Fit(TensorAnalysis options, Matrix[] data) => LocalJob.Run(options, data).Fits[0];

    private static Matrix Csv(string name) => SharedFiles.Csv($"reference/tensor/{name}.csv");

    private static System.Text.Json.JsonElement Expected(string name) =>
        SharedFiles.Json("reference/tensor/expected.json").GetProperty(name);

    private static Matrix[] Tensor(string name)
    {
        var array = Npy.Read(SharedFiles.Path($"reference/tensor/{name}.npy"));
        return [.. Enumerable.Range(0, array.Shape[2]).Select(subject => array.Slice(1, 0, subject).ToMatrix())];
    }

    private static double Residual(Matrix[] data, Matrix maps, Matrix courses, Matrix loadings)
    {
        double sum = 0;
        foreach (var (n, subject) in data.Index())
        {
            for (int at = 0; at < subject.Values.Length; at++)
            {
                double error = subject.Values[at];
                for (int k = 0; k < maps.Columns; k++)
                {
                    error -= maps[at % maps.Rows, k] * courses[at / maps.Rows, k] * loadings[n, k];
                }

                sum += error * error;
            }
        }

        return sum;
    }
}
