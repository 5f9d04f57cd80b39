using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Clusterwise;
using Cica.Numerics;

namespace Cica.Reports;

/// <summary>
/// A small simulated study of brain scans, to be fitted and scored against its truth. Its folder holds the scans and the
/// result, and appears only once it is saved.
/// </summary>
public sealed class DemoStudy : IDisposable
{
    /// <summary>The folder, within the result, that holds the scans and the truth.</summary>
    public const string StudyFolder = "study";

    private readonly ResultFolder _folder;
    private readonly string _destination;
    private readonly BrainPhantom _brain;
    private readonly Matrix[] _maps;

    /// <summary>Draws the true networks.</summary>
    /// <param name="destination">Where the result goes.</param>
    /// <param name="seed">Decides the data and the fit.</param>
    /// <param name="cancellation">Stops all writing, and leaves nothing behind.</param>
    public DemoStudy(Destination destination, long seed = 1, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(destination);
        Truth = new ClusterwiseSimulation
        {
            Clusters = 3,
            SubjectsPerCluster = 8,
            Variables = 12_000,
            Times = 40,
            Noise = 0.7,
            Seed = seed,
        };
        Analysis = new ClusterwiseAnalysis(ModelSize.Grid([3, 4, 5, 6], [1, 2, 3, 4])) { Seed = seed };
        _brain = new BrainPhantom(Truth.Variables);
        _maps = [.. Enumerable.Range(0, Truth.Clusters).Select(NetworksOf)];
        _destination = destination.FullPath;
        _folder = new ResultFolder(destination, cancellation);
    }

    /// <summary>The study's sizes and noise.</summary>
    public ClusterwiseSimulation Truth { get; }

    /// <summary>A grid of models around the true one.</summary>
    public ClusterwiseAnalysis Analysis { get; }

    /// <summary>Writes the scans, and returns the folder from which to load them.</summary>
    /// <param name="progress">Is told how many have been written.</param>
    public string WriteScans(IProgress<(int Done, int Total)>? progress = null)
    {
        new ClusterwiseStudyWriter(Truth, SubjectFormat.Nifti, _brain).Write(_folder, StudyFolder, _maps, progress);
        return ScansIn(_folder.Draft);
    }

    /// <summary>How well the selected model of a result of <see cref="Analysis"/> has found the truth.</summary>
    public Recovery Score(ClusterwiseResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        return Recovery.Of(result.Main, Truth.Partition(), _maps);
    }

    /// <summary>Writes the result with its report and its score, and puts the folder in place.</summary>
    /// <param name="study">The scans, as they were loaded.</param>
    /// <param name="result">What <see cref="Analysis"/> gave.</param>
    /// <param name="threads">The threads that write maps and tables, or null for one on each processor.</param>
    public async Task<SavedResult> SaveAsync(Study study, ClusterwiseResult result, int? threads = null)
    {
        ArgumentNullException.ThrowIfNull(study);
        var recovery = Score(result);
        _folder.WriteJson("recovery.json", RecordJson.Fields(recovery));
        var stored = await ResultWriter
            .WriteAsync(
                _folder,
                Relocated(study.Description),
                Analysis,
                result,
                new ReportOptions(),
                threads ?? Environment.ProcessorCount
            )
            .ConfigureAwait(false);

        // This is for the caller: on disk the score has its own file.
        stored.Json["recovery"] = RecordJson.Fields(recovery);
        return new SavedResult(stored);
    }

    /// <summary>Deletes what was written, unless it has been saved.</summary>
    public void Dispose() => _folder.Dispose();

    private static string ScansIn(string folder) => Path.Combine(folder, StudyFolder, "subjects");

    private Matrix NetworksOf(int cluster) =>
        _brain.Networks(Truth.Components, new RandomStream(Truth.Seed, "networks", cluster));

    /// <summary>The scans were read in the draft, and will be found where it ends up.</summary>
    private StudyDescription Relocated(StudyDescription study)
    {
        InputFile Moved(InputFile file) =>
            file with
            {
                Path = Path.Combine(_destination, Path.GetRelativePath(_folder.Draft, file.Path)),
            };

        return study with
        {
            Source = study.Source is { } source ? source with { Inputs = [ScansIn(_destination)] } : null,
            Subjects = [.. study.Subjects.Select(subject => subject with { Files = [.. subject.Files.Select(Moved)] })],
        };
    }
}
