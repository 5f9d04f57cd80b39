namespace Cica.Methods.Clusterwise;

/// <summary>One cluster of a fit.</summary>
public sealed record ClusterOverview
{
    /// <summary>Its number, counted from 1.</summary>
    public required int Cluster { get; init; }

    /// <summary>The number of its subjects.</summary>
    public required int Size { get; init; }

    /// <summary>The share of their sum of squares that its components explain.</summary>
    public required double VarianceExplained { get; init; }

    /// <summary>That share for each component.</summary>
    public required IReadOnlyList<double> ComponentVariance { get; init; }
}

/// <summary>One subject of a fit.</summary>
public sealed record SubjectOverview
{
    /// <summary>Its id.</summary>
    public required string Id { get; init; }

    /// <summary>Its cluster, counted from 1.</summary>
    public required int Cluster { get; init; }

    /// <summary>The sum of squares that its cluster leaves unexplained.</summary>
    public required double Loss { get; init; }

    /// <summary>How much worse it fits the next best cluster; NaN with one cluster.</summary>
    public required double Margin { get; init; }

    /// <summary>The share of its sum of squares that its cluster explains.</summary>
    public required double VarianceExplained { get; init; }
}

/// <summary>A fit in figures: its loss, its search, its clusters and their members.</summary>
public sealed record FitOverview
{
    /// <inheritdoc cref="ClusterwiseFit.Size"/>
    public required ModelSize Size { get; init; }

    /// <inheritdoc cref="ClusterwiseFit.Loss"/>
    public required double Loss { get; init; }

    /// <inheritdoc cref="ClusterwiseFit.VarianceExplained"/>
    public required double VarianceExplained { get; init; }

    /// <summary>The number of starts.</summary>
    public required int Starts { get; init; }

    /// <inheritdoc cref="ClusterwiseFit.StartsAtBest"/>
    public required int StartsAtBest { get; init; }

    /// <inheritdoc cref="ClusterwiseFit.Search"/>
    public SearchSummary? Search { get; init; }

    /// <summary>Each cluster.</summary>
    public required IReadOnlyList<ClusterOverview> Clusters { get; init; }

    /// <summary>Each subject, in the study's order.</summary>
    public required IReadOnlyList<SubjectOverview> Subjects { get; init; }

    internal static FitOverview Of(ClusterwiseFit fit, IReadOnlyList<string> ids) =>
        new()
        {
            Size = fit.Size,
            Loss = fit.Loss,
            VarianceExplained = fit.VarianceExplained,
            Starts = fit.Starts.Count,
            StartsAtBest = fit.StartsAtBest,
            Search = fit.Search,
            Clusters = [.. fit.Networks.Select((_, cluster) => ClusterOf(fit, cluster))],
            Subjects = [.. ids.Select((id, subject) => SubjectOf(fit, id, subject))],
        };

    private static ClusterOverview ClusterOf(ClusterwiseFit fit, int cluster)
    {
        double[] byComponent = fit.ComponentVariance(cluster);
        return new ClusterOverview
        {
            Cluster = cluster + 1,
            Size = fit.Members(cluster).Length,
            VarianceExplained = byComponent.Sum(),
            ComponentVariance = byComponent,
        };
    }

    private static SubjectOverview SubjectOf(ClusterwiseFit fit, string id, int subject) =>
        new()
        {
            Id = id,
            Cluster = fit.Partition[subject],
            Loss = fit.OwnLoss(subject),
            Margin = fit.Margin(subject),
            VarianceExplained = 1 - (fit.OwnLoss(subject) / fit.SumsOfSquares[subject]),
        };
}
