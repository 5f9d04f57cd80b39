namespace Cica.Reports;

/// <summary>How a result is written.</summary>
public sealed record SaveOptions
{
    /// <summary>How report.html is drawn, or null to write none.</summary>
    public ReportOptions? Report { get; init; } = new();

    /// <summary>The threads that write maps and tables, or null for one on each processor.</summary>
    public int? Threads { get; init; }
}
