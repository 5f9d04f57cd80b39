using System.Text.Json.Nodes;
using Cica.Methods.Clusterwise;

namespace Cica.Reports;

/// <summary>A result of <c>cica fit</c>, with what later commands have added to its folder.</summary>
internal sealed class StoredFit
{
    public StoredFit(StoredResult result)
    {
        Result = result;
        Models = [.. result.Json["models"]!.AsArray().Select(model => new ModelSummary(model!))];
        Selected = Find(result.Json["selected"]);
        var tested = Find(result.Json["separation"]);
        Main =
            Selected is not null && (tested is null || SeparationOf(Selected.Size) is not null)
                ? Selected
                : tested ?? Models.MinBy(model => model.Loss)!;
        Separation = SeparationOf(Main.Size);
    }

    public StoredResult Result { get; }

    public IReadOnlyList<ModelSummary> Models { get; }

    public ModelSummary? Selected { get; }

    /// <summary>
    /// The model of the headline. That is the selected one, unless only another was tested for separation. Failing
    /// both, it is the one of least loss.
    /// </summary>
    public ModelSummary Main { get; }

    /// <summary>The test of the main model.</summary>
    public SeparationResult? Separation { get; }

    public HeldOutResult? HeldOut => Result.Inner(HeldOutOutput.FolderName)?.Kept<HeldOutResult>();

    public SeparationResult? SeparationOf(ModelSize model) => SeparationOutput.In(Result, model);

    public StoredResult? StabilityOf(ModelSize model) =>
        Result.Inner(Path.Combine(model.Name, StabilityOutput.FolderName));

    public ParticipantTests? ValidationOf(ModelSize model) => ParticipantTests.Load(Result.PathOf(model.Name));

    private ModelSummary? Find(JsonNode? size) =>
        size is null ? null : Models.FirstOrDefault(model => model.Size == ClusterwiseOutput.SizeOf(size));
}
