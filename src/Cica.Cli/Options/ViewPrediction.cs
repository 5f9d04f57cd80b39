using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Multiview;
using Cica.Reports;

namespace Cica.Cli;

/// <summary>Prepares <c>cica predict</c> on a multiview result.</summary>
internal static class ViewPrediction
{
    /// <param name="result">The fit.</param>
    /// <param name="engine">Reads the fit's own scans, where they are needed.</param>
    /// <param name="loadNew">Reads the new subjects on the fit's regions; null to place the fit's own.</param>
    /// <param name="cancellation">The interrupt.</param>
    public static (Study, Analysis) Prepare(
        StoredResult result,
        Engine engine,
        Func<VariableScreening, Study>? loadNew,
        CancellationToken cancellation
    )
    {
        var (options, fit) = result.Kept<KeptViews>();
        var screening = options.Connectivity.AreMatrices ? VariableScreening.Matrices : VariableScreening.EveryRegion;
        var study = loadNew is null ? Reload(result, engine, screening, cancellation) : loadNew(screening);
        if (options.Connectivity.AreMatrices && loadNew is not null)
        {
            RequireRowsInOrder(study.Description);
        }

        if (options.Connectivity.Whiten && fit.WhiteningMean is null)
        {
            try
            {
                var own = loadNew is null ? study : Reload(result, engine, screening, cancellation);
                fit = fit.WithWhiteningMean(options.Connectivity, own.Samples, own.Ids);
            }
            catch (InputException problem)
            {
                throw new InputException(
                    $"{result.Folder}: an earlier cica made this result and did not keep the mean that whitened it, so its own scans are needed, "
                        + $"and they cannot be read as they were. Put them back, or fit the views again. ({problem.Message})",
                    problem
                );
            }
        }

        return (study, ViewPredictionAnalysis.For(options, fit) with { OwnSubjects = loadNew is null });
    }

    /// <summary>A matrix's columns are aligned with the fit's regions by name, but its rows are taken as they come.</summary>
    private static void RequireRowsInOrder(StudyDescription study)
    {
        bool named = study.Space is RegionSpace { IsNamed: true };
        bool IsUnlike(SubjectInfo subject) =>
            subject.Times != study.Space.Count
            || (
                named
                && subject.TimeLabels?.SequenceEqual(study.Space.Names) == false
                && subject.TimeLabels.Order().SequenceEqual(study.Space.Names.Order())
            );

        if (study.Subjects.FirstOrDefault(IsUnlike) is { } unlike)
        {
            throw new InputException(
                $"Subject {unlike.Id}: its matrix is not on the fit's {study.Space.Count} regions in the fit's order. Give it on those, as nodes.tsv lists them."
            );
        }
    }

    private static Study Reload(
        StoredResult result,
        Engine engine,
        VariableScreening screening,
        CancellationToken cancellation
    )
    {
        // The screening follows from the method, so a study's description does not hold it.
        var source = result.Study.Source is { } stored
            ? stored with
            {
                Options = stored.Options with { Screening = screening },
            }
            : null;
        var screened = new StoredResult(result.Folder, result.Json, result.Study with { Source = source });
        return engine.Reload(screened, cancellation);
    }
}
