using Cica.Methods.Tensor;
using Cica.Numerics;

namespace Cica.Reports;

/// <summary>A tensor decomposition in words and figures.</summary>
internal sealed class TensorReport
{
    private const string Paper =
        "Liang, Zou and Hong (2019). Non-Gaussian penalized PARAFAC analysis for fMRI data. Frontiers in Applied Mathematics and Statistics 5, 40.";
    private const string PicaPaper =
        "Beckmann and Smith (2005). Tensorial extensions of independent component analysis for multisubject FMRI analysis. NeuroImage 25, 294-311.";
    private const string GroupPaper =
        "Calhoun, Adali, Pearlson and Pekar (2001). A method for making group inferences from functional MRI data using independent component analysis. Human Brain Mapping 14, 140-151.";

    private const int ReferencesNamed = 4;

    private static readonly string[] Header =
    [
        "components",
        "SSE",
        "explained",
        "core consistency",
        "converged",
        "doubts",
    ];

    private readonly Formats.StudyDescription _study;
    private readonly TensorAnalysis _options;
    private readonly TensorResult _result;

    public TensorReport(StoredResult stored) =>
        (_study, (_options, _result)) = (stored.Study, stored.Kept<KeptTensor>());

    private string Name =>
        _options.Method switch
        {
            TensorMethod.Penalized => "Non-Gaussian penalised PARAFAC",
            TensorMethod.Parafac => "PARAFAC",
            TensorMethod.Tpica => "Tensor PICA",
            _ => "Group ICA",
        };

    private IEnumerable<string[]> Rows =>
        _result.Fits.Select(fit =>
            new[]
            {
                $"{fit.Components}",
                $"{fit.Sse:G8}",
                Labels.Percent(fit.VarianceExplained),
                Labels.Number(fit.CoreConsistency ?? double.NaN, "0.0"),
                Labels.YesOrNo(fit.Converged),
                string.Join(
                    ", ",
                    new[]
                    {
                        (fit.Degenerate.Count, "degenerate"),
                        (fit.Collinear.Count, "not unique"),
                        (fit.NoiseLike.Length, "noise-like"),
                    }
                        .Where(doubt => doubt.Item1 > 0)
                        .Select(doubt => doubt.Item2)
                ),
            }
        );

    public static IEnumerable<string> Warnings(TensorAnalysis options, TensorFit fit)
    {
        static string List(IEnumerable<ComponentPair> pairs) =>
            Phrase.List(pairs.Select(pair => $"{pair.First} and {pair.Second} ({pair.Congruence:0.000})"), 5);
        if (!fit.Converged)
        {
            yield return options.Sweeps
                ? $"The fit did not converge in {options.MaxSweeps} sweeps. Raise --max-iter, or ask for fewer components."
                : "The ICA did not converge, as happens when some maps are nearly Gaussian. Ask for fewer components, or try more --starts.";
        }

        if (fit.Degenerate.Count > 0)
        {
            yield return $"The solution is degenerate: components {List(fit.Degenerate)} are large and cancel each other, so they mean nothing singly. Ask for fewer components.";
        }

        if (fit.Collinear.Count > 0)
        {
            yield return $"The solution is not unique by least squares: components {List(fit.Collinear)} have nearly proportional loadings, so the start and the penalty decide their maps. "
                + (
                    options is { Method: TensorMethod.Penalized, Start: TensorStart.Ica }
                        ? "Check that they stay the same under another --seed."
                        : "Use --method penalized with its ICA start."
                );
        }

        if (fit.NoiseLike.Length > 0)
        {
            yield return $"These components are noise-like, with maps too near Gaussian to be penalised: {Phrase.List(fit.NoiseLike.Select(k => $"{k}"))}. They were fitted by least squares alone. With many voxels that suggests too many components; with a few hundred or fewer it is usual.";
        }
    }

    public void Summarize(TextWriter writer) => TextColumns.Write(writer, Answer(), Header, Rows);

    public void Fill(Report report)
    {
        report.Title = Name;
        report.Answer.AddRange(Answer());
        report.Methods = Methods();
        report.Citations.AddRange(
            _options.Method == TensorMethod.GroupIca ? [GroupPaper, Citations.FastIca]
            : _options.Start == TensorStart.Ica ? [Paper, PicaPaper, Citations.FastIca]
            : [Paper]
        );
        var (fits, suggested) = (_result.Fits, _result.Suggested);
        if (fits.Count > 1)
        {
            double[] counts = [.. fits.Select(fit => (double)fit.Components)];
            report
                .Body.Heading("How many components")
                .Table("Each fit", Header, Rows)
                .Chart(
                    new Chart("Fit", "Components", "Variance explained (%)")
                        .Line("Fit", counts, fits.Select(fit => 100 * fit.VarianceExplained))
                        .Mark("Suggested", suggested.Components, 100 * suggested.VarianceExplained)
                );
            if (suggested.CoreConsistency is not null)
            {
                report.Body.Chart(
                    new Chart(
                        "Core consistency",
                        "Components",
                        "Core consistency (%)",
                        "Negative values are drawn at 0."
                    ).Line("Core consistency", counts, fits.Select(fit => Math.Max(0, fit.CoreConsistency!.Value)))
                );
            }
        }

        // The first maps always find room, so the suggested fit goes first.
        TensorFit[] shown = [.. fits.OrderBy(fit => fit != suggested)];
        report
            .Body.Heading("Components")
            .Choice("Fit", shown.Select(fit => Phrase.Count(fit.Components, "component")), (panel, index) =>
                Fit(panel, shown[index])
            );
    }

    private IEnumerable<string> Answer()
    {
        var fit = _result.Suggested;
        yield return $"{Name} with {Phrase.Count(fit.Components, "component")} explains {Labels.Percent(fit.VarianceExplained)} of the variance of {_study.Subjects.Count} subjects.";
        if (fit is { Components: > 1, CoreConsistency: { } core })
        {
            yield return core >= TensorResult.Consistent
                ? $"The core consistency is {core:0.0}, which supports the model."
                : $"The core consistency is {core:0.0}, which is low. Either there are too many components or their loadings are collinear; compare a range of -q.";
        }

        foreach (var match in fit.Matches.Take(ReferencesNamed))
        {
            int best = match.Ranked[0];
            yield return $"Component {best} follows {Phrase.Quote(match.Name)} best (r = {match.Correlations[best - 1]:0.00}).";
        }

        if (_result.Fits.Count > 1)
        {
            yield return fit.CoreConsistency is null
                ? "Group ICA has no rule for the number of components, so this is the largest that was asked for."
                : $"The number is a hint only: the largest with a core consistency of {TensorResult.Consistent} or more and no degenerate pair, preferring those with no noise-like component.";
        }
    }

    private void Fit(Panel panel, TensorFit fit)
    {
        string[] names = Labels.Counted("Component", fit.Components);
        double? tr = _study.Subjects[0].TrSeconds;
        foreach (string warning in fit == _result.Suggested ? [] : Warnings(_options, fit))
        {
            panel.Text(warning);
        }

        panel.Maps(
            _study.Space,
            [
                new MapGroup(
                    "Map",
                    fit.Maps,
                    [
                        .. names.Select(
                            (name, k) =>
                                fit.NoiseLike.Contains(k + 1) ? $"component {k + 1} (noise-like)" : $"component {k + 1}"
                        ),
                    ]
                ),
            ],
            (details, k) =>
                details
                    .Chart(TimeCourse(fit, k))
                    .Chart(
                        new Chart("Subjects' loadings", "Subject", "Loading") { Height = 280 }.Bars(
                            names[k],
                            _study.Ids,
                            fit.Loadings.Column(k)
                        )
                    ),
            chosen: fit.Matches is [var first, ..] ? first.Ranked[0] - 1 : 0,
            heading: _study.VariableHeading
        );
        panel
            .Chart(Chart.Stacked("All time courses", fit.TimeCourses, names, tr))
            .Chart(
                new Chart("All loadings", "Subject", "") { Wide = true, Height = 210 + (24 * fit.Components) }.HeatMap(
                    fit.Loadings.Transpose(),
                    names,
                    _study.Ids,
                    "Loading",
                    Palette.Diverging
                )
            );
        if (_options.Sweeps && fit.Objectives.Length > 2)
        {
            double[] changes =
            [
                .. fit.Objectives.Zip(fit.Objectives.Skip(1), (before, after) => Math.Abs(before - after) / before),
            ];
            panel.Chart(
                new Chart("Convergence", "Sweep", "Relative change of the objective") { LogY = true }.Line(
                    "Change",
                    changes.Select((_, sweep) => sweep + 2.0),
                    changes
                )
            );
        }

        if (fit.StartObjectives.Length > 1)
        {
            panel.Chart(
                new Chart("The starts", "Start, from the best", "Objective").Points(
                    "Objective",
                    fit.StartObjectives.Select((_, rank) => rank + 1.0),
                    fit.StartObjectives.Order()
                )
            );
        }

        ReferenceRanking.Describe(panel, fit.Matches);
    }

    /// <summary>A component's time course, with the reference that it follows best.</summary>
    private Chart TimeCourse(TensorFit fit, int component)
    {
        double? tr = _study.Subjects[0].TrSeconds;
        var chart = new Chart("Time course", tr is null ? "Time point" : "Time (s)", "Root mean squares")
        {
            Height = 280,
            LegendAbove = true,
        };
        chart.Course($"Component {component + 1}", fit.TimeCourses.Column(component), tr);
        if (fit.Matches.Count == 0)
        {
            return chart;
        }

        var (match, reference) = fit
            .Matches.Zip(_options.References)
            .MaxBy(pair => Math.Abs(pair.First.Correlations[component]));
        string name = $"{match.Name} (r = {match.Correlations[component]:0.00})";
        return chart.Course(name, Descriptive.Standardized(reference.Values), tr);
    }

    private string Methods()
    {
        var fit = _result.Suggested;
        string data =
                $"{_study.Subjects.Count} subjects of {Phrase.Count(_study.Space.Count, _study.Space.Noun)} and {fit.TimeCourses.Rows} time points",
            starts = Phrase.Count(_options.Starts, "start");
        return _options.Method == TensorMethod.GroupIca
            ? $"{data} were centred both ways and reduced to {Math.Min(2 * fit.Components, fit.TimeCourses.Rows - 1)} dimensions each, then together to {fit.Components}. "
                + $"Symmetric FastICA ({starts}) gave the group's maps, and back-reconstruction each subject's."
            : $"{data}, {(_options.Center ? "centred over time" : "not centred")}, were decomposed into {Phrase.Count(fit.Components, "component")} ({Name}), keeping the best of {starts}."
                + (
                    _options.Sweeps
                        ? $" Alternating least squares began from {(_options.Start == TensorStart.Ica ? "tensor PICA" : "random factors")} and took {Phrase.Count(fit.Objectives.Length, "sweep")} at a tolerance of {_options.Tolerance:0e0}{(_options.Compress ? ", with time compressed" : "")}."
                        : ""
                )
                + (
                    fit.Lambda > 0
                        ? $" The penalty's weight was {fit.Lambda:G4}{(_options.Lambda is null ? $" ({_options.Penalty} times the variables times the noise variance)" : "")}."
                        : ""
                );
    }
}
