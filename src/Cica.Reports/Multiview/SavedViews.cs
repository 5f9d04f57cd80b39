using Cica.Formats;
using Cica.Methods.Multiview;
using Cica.Methods.Validation;

namespace Cica.Reports;

/// <summary>A saved multiview fit, with all that is needed to place subjects in its views.</summary>
public sealed class SavedViews
{
    private SavedViews(SavedResult result)
    {
        Result = result;
        (Analysis, Fit) = result.Stored.Kept<KeptViews>();
    }

    /// <summary>Its result folder.</summary>
    public SavedResult Result { get; }

    /// <summary>The options that it was fitted with.</summary>
    public MultiviewAnalysis Analysis { get; }

    /// <summary>Its views and their clusters.</summary>
    public MultiviewResult Fit { get; }

    /// <summary>The names of its regions, in order.</summary>
    public IReadOnlyList<string> Regions => Description.Space.Names;

    private StudyDescription Description => Result.Stored.Study;

    private FittedViews Fitted => new(Result.Folder, Description, Fit.Model);

    private VariableScreening Screening =>
        Analysis.Connectivity.AreMatrices ? VariableScreening.Matrices : VariableScreening.EveryRegion;

    /// <summary>Opens the result folder of a multiview fit.</summary>
    /// <exception cref="InputException">It is another result, or is damaged.</exception>
    public static SavedViews Open(string folder)
    {
        var result = SavedResult.Open(folder);
        if (result.Command != "multiview")
        {
            throw new InputException(
                $"{folder}: this is a result of '{result.Command}'. Give one of 'cica multiview'."
            );
        }

        return new SavedViews(result);
    }

    /// <summary>Reads again the very study that it was fitted to.</summary>
    /// <exception cref="InputException">Its files are gone or have changed, or it did not come from files.</exception>
    public Study LoadStudy(StudyReader? reader = null) => StudyRereading.Own(Result.Stored, Screening, reader);

    /// <inheritdoc cref="ClusterwiseModel.LoadNewStudy"/>
    public Study LoadNewStudy(IEnumerable<string> inputs, StudyOptions? options = null, StudyReader? reader = null)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        var given = (options ?? new()) with { Space = Description.Space, Screening = Screening };
        var study = StudyRereading.New([.. inputs], given, StudyRecipe.Of(Description), reader);
        if (Analysis.Connectivity.AreMatrices)
        {
            RequireRowsInOrder(study.Description);
        }

        return study;
    }

    /// <summary>The analysis that places new subjects in the clusters of each view.</summary>
    /// <param name="reader">Reads the fit's own scans, which are needed only if an earlier version whitened them.</param>
    public ViewPredictionAnalysis CreatePrediction(StudyReader? reader = null) => Prediction(() => LoadStudy(reader));

    /// <summary>The analysis that places the fit's own subjects again.</summary>
    /// <param name="study">What <see cref="LoadStudy"/> gave.</param>
    public ViewPredictionAnalysis CreateOwnPrediction(Study study) =>
        Prediction(() => study) with
        {
            OwnSubjects = true,
        };

    /// <summary>Tests how far another fit of the same people and regions has the same views and clusters.</summary>
    /// <exception cref="InputException">The fits have other regions, or fewer than two subjects in common.</exception>
    public Answer<ViewReplication> Compare(SavedViews other, ComparisonOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(other);
        options ??= new();
        options.Check();
        var (replication, warnings) = ViewReplication.Of(Fitted, other.Fitted, options);
        return new(replication, (writer, own) => new KeptComparison(own).Summarize(writer), warnings);
    }

    /// <summary>Keeps a comparison in the result folder, in place of an earlier one, and shows it in the report.</summary>
    public void SaveComparison(ViewReplication comparison)
    {
        ArgumentNullException.ThrowIfNull(comparison);
        new KeptComparison(comparison).SaveIn(Result.Stored);
        Result.RefreshReport();
    }

    /// <summary>A matrix's columns are aligned with the fit's regions by name, but its rows are taken as they come.</summary>
    private static void RequireRowsInOrder(StudyDescription study)
    {
        var regions = study.Space.Names;
        bool named = study.Space is RegionSpace { IsNamed: true };
        bool IsReordered(IReadOnlyList<string>? rows) =>
            named && rows is not null && !rows.SequenceEqual(regions) && rows.Order().SequenceEqual(regions.Order());

        var unlike = study.Subjects.FirstOrDefault(subject =>
            subject.Times != study.Space.Count || IsReordered(subject.TimeLabels)
        );
        if (unlike is not null)
        {
            throw new InputException(
                $"Subject {unlike.Id}: its matrix is not on the fit's {study.Space.Count} regions in the fit's order. Give it on those, as nodes.tsv lists them."
            );
        }
    }

    private ViewPredictionAnalysis Prediction(Func<Study> loadOwn)
    {
        bool lacksMean = Analysis.Connectivity.Whiten && Fit.WhiteningMean is null;
        return ViewPredictionAnalysis.For(Analysis, lacksMean ? WithWhiteningMean(loadOwn) : Fit);
    }

    private MultiviewResult WithWhiteningMean(Func<Study> loadOwn)
    {
        try
        {
            var own = loadOwn();
            return Fit.WithWhiteningMean(Analysis.Connectivity, own.Samples, own.Ids);
        }
        catch (InputException problem)
        {
            throw new InputException(
                $"{Result.Folder}: an earlier cica made this result and did not keep the mean that whitened it, so its own scans are needed, "
                    + $"and they cannot be read as they were. Put them back, or fit the views again. ({problem.CommandLineMessage})",
                problem
            );
        }
    }
}
