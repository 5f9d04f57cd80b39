using Cica.Formats;

namespace Cica.Reports;

/// <summary>How a report is drawn.</summary>
/// <param name="Background">An image to draw under the maps.</param>
internal sealed record ReportOptions(string? Background = null)
{
    /// <summary>Maps or labels of known networks, after which the report names its own.</summary>
    public string? Template { get; init; }

    /// <summary>A table of those networks' names.</summary>
    public string? TemplateLabels { get; init; }

    private (VariableSpace Space, NetworkTemplate Networks)? Sampled { get; init; }

    /// <summary>These options with the template read at a study's variables, so that one that does not fit stops the run early.</summary>
    public ReportOptions For(StudyDescription study) =>
        NetworksAt(study.Space) is { } networks ? this with { Sampled = (study.Space, networks) } : this;

    public NetworkTemplate? NetworksAt(VariableSpace space)
    {
        if (Template is null)
        {
            return null;
        }

        return Sampled?.Space == space ? Sampled.Value.Networks : NetworkTemplate.Read(Template, TemplateLabels, space);
    }
}
