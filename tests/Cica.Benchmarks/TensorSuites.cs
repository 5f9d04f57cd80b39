using Cica.Client;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Tensor;
using Cica.Numerics;
using Cica.Tests;
using static Cica.Benchmarks.Bench;

namespace Cica.Benchmarks;

/// <summary>The speed of a sweep, and the paper's table.</summary>
internal static class TensorSuites
{
    private const int Runs = 10;

    private static readonly TensorAnalysis Penalized = new([3]) { Center = false };
    private static readonly TensorAnalysis Plain = Penalized with { Method = TensorMethod.Parafac };

    private static readonly (string Name, TensorAnalysis Options)[] Methods =
    [
        ("Tensor PICA", Penalized with { Method = TensorMethod.Tpica }),
        ("ALS, one random start", Plain with { Start = TensorStart.Random }),
        ("Back-reconstruction", Penalized with { Method = TensorMethod.GroupIca }),
        ("Penalised, lambda 1", Penalized with { Lambda = 1 }),
        ("ALS, ICA start", Plain),
        ("Penalised, default", Penalized),
        ("The same, compressed", Penalized with { Compress = true }),
    ];

    public static void Sweeps()
    {
        Header("A sweep of experiment D", "cica (ms)", "NumPy (ms)", "Speed-up");
        foreach (int threads in (int[])[1, Environment.ProcessorCount])
        {
            var rounds = Enumerable
                .Range(0, 3)
                .Select(_ => (Ours: Sweep(10, threads), Theirs: Python(Peer("sweep.py"), "", threads).Json.GetDouble()))
                .ToArray();
            double ours = rounds.Min(round => round.Ours),
                theirs = rounds.Min(round => round.Theirs);
            Row(
                Phrase.Count(threads, "thread"),
                $"{1000 * ours:0.00}",
                $"{1000 * theirs:0.00}",
                $"{theirs / ours:0.0}"
            );
        }

        Header("Subjects", "A sweep on one thread (ms)", "For each subject (ms)");
        foreach (
            var (subjects, seconds) in ((int[])[10, 20, 50, 100]).Select(subjects => (subjects, Sweep(subjects, 1)))
        )
        {
            Row(subjects, $"{1000 * seconds:0.0}", $"{1000 * seconds / subjects:0.000}");
        }

        var (tensor, total) = Experiment(10);
        var (problem, sweeps) = (new TensorProblem(Plain with { Start = TensorStart.Random }, 3, total, null, null), 0);
        double whole = Best(() => sweeps = problem.SolveAsync(tensor, 0).Result.Objectives.Length);
        Console.WriteLine($"\nOne random start to convergence on one thread: {whole:0.000} s, {sweeps} sweeps.");
    }

    /// <summary>Mean congruences over ten runs, and whether they are what the method's prototype reached.</summary>
    public static void Table()
    {
        var client = CicaClient.Embed();
        var scores = Enum.GetValues<TensorExperiment>().Select(experiment => Means(client, experiment)).ToArray();
        foreach (
            var (title, of) in new (string, Func<Score, double>)[]
            {
                ("Maps", score => score.Maps),
                ("Time courses", score => score.Courses),
            }
        )
        {
            Header([title, .. Methods.Select(method => method.Name)]);
            foreach (var (experiment, row) in scores.Index())
            {
                Row([(TensorExperiment)experiment, .. row.Select(score => $"{of(score):0.0000}")]);
            }
        }

        bool Each(Func<int, Score[], bool> holds) => scores.Index().All(row => holds(row.Index, row.Item));
        Header("Check", "Holds");
        Row(
            "Default: maps at least 0.997 (A to D) or 0.990 (E to H), time courses 0.998",
            Each((e, row) => row[5].Maps >= (e < 4 ? 0.997 : 0.990) && row[5].Courses >= 0.998)
        );
        Row(
            "Its maps are within 0.0002 of the best",
            Each((_, row) => row[5].Maps >= row[..5].Max(score => score.Maps) - 0.0002)
        );
        Row(
            "They beat ALS from the ICA start by 0.001 in E to H",
            Each((e, row) => e < 4 || row[5].Maps >= row[4].Maps + 0.001)
        );
        Row(
            "Tensor PICA: 0.945 to 0.98 under high overlap, at least 0.985 under low",
            Each((e, row) => e % 4 < 2 ? row[0].Maps is >= 0.945 and <= 0.98 : row[0].Maps >= 0.985)
        );
        Row(
            "ALS from a random start is below 0.97 over A, C, E and G",
            scores.Where((_, e) => e % 2 == 0).Average(row => row[1].Maps) < 0.97
        );
        Row("Back-reconstruction is below tensor PICA", Each((_, row) => row[2].Maps < row[0].Maps));
        Row("The penalised objective never rises", Each((_, row) => row[3].Falls && row[5].Falls && row[6].Falls));
        Row(
            "Compression moves no mean by more than 0.001",
            Each(
                (_, row) =>
                    Math.Abs(row[6].Maps - row[5].Maps) <= 0.001 && Math.Abs(row[6].Courses - row[5].Courses) <= 0.001
            )
        );
    }

    private static Score[] Means(CicaClient client, TensorExperiment experiment)
    {
        Score[][] runs =
        [
            .. Enumerable
                .Range(1, Runs)
                .Select(seed =>
                {
                    var simulation = new TensorSimulation(experiment, seed);
                    var study = Study.FromMatrices([.. simulation.Data()]);
                    return Task.WhenAll(
                        Methods.Select(async method =>
                            Score.Of(
                                simulation,
                                (await client.RunAsync(study, method.Options with { Seed = seed })).Fits[0]
                            )
                        )
                    ).Result;
                }),
        ];
        return
        [
            .. Methods.Select(
                (_, m) =>
                    new Score(
                        runs.Average(run => run[m].Maps),
                        runs.Average(run => run[m].Courses),
                        runs.All(run => run[m].Falls)
                    )
            ),
        ];
    }

    private static (TensorView Tensor, double SumOfSquares) Experiment(int subjects)
    {
        var data = InMemory(
            new TensorSimulation(TensorExperiment.D, Subjects: subjects).Data().Select(subject => subject.Transpose())
        );
        var tensor = new TensorView(new InlineRunner(data), data.Shape, Center: false);
        return (tensor, tensor.SumOfSquaresAsync(overVariables: false).Result);
    }

    private static double Sweep(int subjects, int threads)
    {
        const int Count = 20;
        var ((tensor, total), random) = (Experiment(subjects), new RandomStream(1, "sweep"));
        var (start, sweeps) = (
            new Factors(
                random.Normal(3, tensor.Study.Variables),
                random.Normal(tensor.Times, 3),
                random.Normal(subjects, 3)
            ),
            0
        );
        return Best(
                () =>
                    sweeps = new Parafac(tensor, total, lambda: 0)
                        .FitAsync(start, tolerance: 0, Count)
                        .Result.Objectives.Length,
                threads
            ) / sweeps;
    }

    private sealed record Score(double Maps, double Courses, bool Falls)
    {
        public static Score Of(TensorSimulation truth, TensorFit fit)
        {
            var maps = fit.SubjectMaps is { } own ? Dense.Sum(own) : fit.Maps;
            return new(
                TensorScores.Of(truth.Maps(), maps).Average(),
                TensorScores.Of(truth.Maps(), maps, TensorSimulation.TimeCourses(), fit.TimeCourses).Average(),
                fit.Objectives.SequenceEqual(fit.Objectives.OrderDescending())
            );
        }
    }
}
