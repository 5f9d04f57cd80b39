using Cica.Numerics;

namespace Cica.Methods.Clusterwise;

/// <summary>The part of a fit that a route serves.</summary>
internal enum Stage
{
    /// <summary>All of it, on the full data.</summary>
    Whole,

    /// <summary>The search, on reduced subjects.</summary>
    Explore,

    /// <summary>What follows that search, on the full data.</summary>
    Finish,
}

/// <summary>What a route costs for one study, in bytes and in seconds of one core. docs/performance.md explains the model.</summary>
internal abstract class RouteCost(StudyShape shape, ClusterwiseAnalysis fit)
{
    /// <summary>Double-precision operations a second in large products, on one core with AVX2; twice as many in single.</summary>
    public const double FlopRate = 35e9;

    /// <summary>The same in the small products and eigenproblems around them.</summary>
    protected const double SmallFlopRate = 12e9;

    protected const double BytesPerSecond = 10e9;

    /// <summary>The products that an iterative solve takes on a real spectrum, from random directions.</summary>
    private const double ColdProducts = 7;

    /// <summary>Below this many operations, single precision would save less than a tenth of a second.</summary>
    private const double SinglePrecisionFrom = 1e10;

    public StudyShape Shape => shape;

    /// <summary>Where the subjects are reduced, the search's solves and the finish's start from a guess.</summary>
    public Stage Stage { get; init; }

    /// <summary>Unscaled data may lie outside the range of single precision.</summary>
    public bool SinglePrecision => SingleWork >= SinglePrecisionFrom && fit.Preprocessing.Scale is >= 1e-3 and <= 1e9;

    public int ValueBytes => SinglePrecision ? sizeof(float) : sizeof(double);

    /// <summary>One line for the user.</summary>
    public abstract string Description { get; }

    /// <summary>False if one of the route's arrays would have more entries than .NET allows.</summary>
    public virtual bool IsIndexable => true;

    /// <summary>What every silo keeps for the whole job.</summary>
    public abstract double KeptBytes { get; }

    /// <summary>What each thread needs for its work.</summary>
    public abstract double ThreadBytes { get; }

    /// <summary>What each cluster of a wave needs beside its subspace.</summary>
    public abstract double ClusterBytes { get; }

    /// <summary>A subspace of the largest model, with its copy in the route's precision.</summary>
    public double SubspaceBytes =>
        2 * sizeof(double) * LargestOrder * LeadingEigenSolver.WidthFor(MostComponents, Extra);

    /// <summary>Each subject's own components for the worths: over the variables on the covariance route, else over time.</summary>
    public double OwnComponentBytes =>
        fit.Search.Refine ? ValueBytes * (MostComponents + WorthEstimator.OwnExtra) * OwnComponentLengths : 0;

    /// <summary>Computing what is kept.</summary>
    public abstract double Prepare { get; }

    /// <summary>The products that an iterative solve takes.</summary>
    protected virtual double Products => ColdProducts;

    /// <summary>N.</summary>
    protected double Subjects => shape.Subjects;

    /// <summary>V.</summary>
    protected double Variables => shape.Variables;

    /// <summary>n, all the time points of all subjects.</summary>
    protected double Times { get; } = shape.TotalTimes;

    protected double Rate => SinglePrecision ? 2 * FlopRate : FlopRate;

    protected double SolverBytes => LeadingEigenSolver.Bytes((long)LargestOrder, MostComponents, Extra);

    /// <summary>The operations that single precision would speed up.</summary>
    protected virtual double SingleWork => Times * Times * Variables;

    protected virtual double OwnComponentLengths => Times;

    /// <summary>The order of the largest eigenproblem.</summary>
    protected virtual double LargestOrder => Variables;

    protected ClusterwiseAnalysis Fit => fit;

    private int MostComponents { get; } = fit.Models.Max(model => model.Components);

    private int Extra => Problem.ExtraPairs(repeatable: fit.Search.Refine);

    public static RouteCost Of(Route route, StudyShape shape, ClusterwiseAnalysis fit, Stage stage) =>
        route switch
        {
            Route.Gram => new GramCost(shape, fit) { Stage = stage },
            Route.Covariance => new CovarianceCost(shape, fit) { Stage = stage },
            _ => new StreamingCost(shape, fit) { Stage = stage },
        };

    /// <summary>The subspace of one cluster of average size.</summary>
    public abstract double Solve(ModelSize model);

    /// <summary>Every subject's L_ir under one cluster.</summary>
    public abstract double Losses(ModelSize model);

    /// <summary>Every subject's worth to one cluster.</summary>
    public double Worth(ModelSize model)
    {
        double width = model.Components + WorthEstimator.Extra;
        double corrections = Subjects * width * width * ((2 * OwnComponents(model)) + (4 * width));
        return (corrections / (Rate / 4)) + (ScoreFlops(model, width) / Rate);
    }

    protected static double OwnComponents(ModelSize model) => model.Components + WorthEstimator.OwnExtra;

    /// <summary>The operations for every subject's scores on so many of a cluster's directions.</summary>
    protected abstract double ScoreFlops(ModelSize model, double width);

    protected double Width(ModelSize model) => LeadingEigenSolver.WidthFor(model.Components, Extra);

    /// <summary>The iterative solver's own work, beside the products that it asks for.</summary>
    protected double Iterating(double order, ModelSize model) =>
        Products * 40 * order * Width(model) * Width(model) / FlopRate;

    /// <summary>A solve of a matrix that is at hand.</summary>
    protected double DenseSolve(double order, ModelSize model, double rate) =>
        order <= PartialEigen.BestUpTo
            ? order * order * (order + (4 * Width(model))) / SmallFlopRate
            : Iterating(order, model) + (Products * 2 * order * order * Width(model) / rate);
}

internal sealed class GramCost(StudyShape shape, ClusterwiseAnalysis fit) : RouteCost(shape, fit)
{
    public override string Description =>
        $"Gram route: {Times:N0} x {Times:N0} products of time points ({ByteSize.Format(KeptBytes)})";

    public override bool IsIndexable =>
        Times * Shape.Times.Max() < Array.MaxLength && LongestSlice * LongestSlice < Array.MaxLength / 2;

    public override double KeptBytes => ValueBytes * Times * Times;

    public override double ThreadBytes =>
        SolverBytes + (2 * ValueBytes * LongestSlice * (LongestSlice + (2 * CenteredSamples.PanelWidth)));

    public override double ClusterBytes => 0;

    public override double Prepare => Times * Times * Variables / Rate;

    protected override double LargestOrder => Times;

    protected override double Products => Stage == Stage.Explore && Fit.Search.Refine ? 3 : base.Products;

    private double LongestSlice =>
        Shape.Slices.Max(slice => slice.Subjects.Sum(subject => (double)Shape.Times[subject]));

    public override double Solve(ModelSize model) => DenseSolve(Times / model.Clusters, model, Rate);

    public override double Losses(ModelSize model) => 2 * Times * (Times / model.Clusters) * Width(model) / Rate;

    protected override double ScoreFlops(ModelSize model, double width) =>
        2 * Times * width * ((Times / model.Clusters) + OwnComponents(model));
}

internal sealed class CovarianceCost(StudyShape shape, ClusterwiseAnalysis fit) : RouteCost(shape, fit)
{
    public override string Description =>
        $"Covariance route: {Subjects:N0} matrices of {Variables:N0} x {Variables:N0} ({ByteSize.Format(KeptBytes)})";

    public override bool IsIndexable =>
        Triangle * Math.Max(Shape.Slices.Max(slice => slice.Count), 4) < Array.MaxLength / 2;

    public override double KeptBytes => sizeof(double) * Subjects * Triangle;

    public override double ThreadBytes =>
        SolverBytes + (sizeof(double) * Variables * ((5 * Variables) + Shape.Times.Max()));

    /// <summary>A packed projector for each number of components that shares the cluster's solve.</summary>
    public override double ClusterBytes =>
        sizeof(double)
        * Triangle
        * (Fit.Search.Refine ? 1 : Fit.Models.CountBy(model => model.Clusters).Max(models => models.Value));

    public override double Prepare => Times * Variables * Variables / FlopRate;

    /// <summary>Only the worths are estimated in single precision here, some thousands of them for each subject.</summary>
    protected override double SingleWork => Fit.Search.Refine ? 2e4 * Subjects * Variables * Variables : 0;

    protected override double OwnComponentLengths => Subjects * Variables;

    private double Triangle => Variables * (Variables + 1) / 2;

    public override double Solve(ModelSize model) =>
        (Subjects / model.Clusters * sizeof(double) * Triangle / BytesPerSecond)
        + DenseSolve(Variables, model, FlopRate);

    public override double Losses(ModelSize model) => 2 * Triangle * (Subjects + model.Components) / FlopRate;

    protected override double ScoreFlops(ModelSize model, double width) =>
        2 * Subjects * ((Variables * width * OwnComponents(model)) + (4 * Triangle));
}

internal sealed class StreamingCost(StudyShape shape, ClusterwiseAnalysis fit) : RouteCost(shape, fit)
{
    /// <summary>Reading, centring and scaling a sample takes as long as so many operations of a product.</summary>
    private const double ReadingFlops = 30;

    public override string Description => "Streaming route: passes over the samples";

    public override double KeptBytes => 0;

    public override double ThreadBytes =>
        2.0
        * sizeof(double)
        * Shape.Times.Max()
        * (CenteredSamples.PanelWidth + Math.Min(Variables, Shape.Times.Max()));

    /// <summary>Solves share their passes, so each keeps its solver all the while.</summary>
    public override double ClusterBytes => SolverBytes + SubspaceBytes;

    public override double Prepare => 0;

    protected override double Products => Stage == Stage.Finish && Fit.Search.Refine ? 4 : base.Products;

    public override double Solve(ModelSize model) =>
        Iterating(Variables, model) + (Products * 2 * Pass(Times / model.Clusters, Width(model)) / Rate);

    public override double Losses(ModelSize model) => Pass(Times, Width(model)) / Rate;

    protected override double ScoreFlops(ModelSize model, double width) => Pass(Times, width);

    private double Pass(double times, double width) => times * Variables * ((2 * width) + ReadingFlops);
}
