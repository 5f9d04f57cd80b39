using System.CommandLine;
using Cica.Formats;
using Cica.Methods;
using Cica.Methods.Clusterwise;
using Cica.Reports;

namespace Cica.Cli;

internal sealed class MatchCommand : CicaCommand
{
    private readonly ModelOptionSet _model = new();
    private readonly Option<int?> _reference = new("--reference")
    {
        Description = "The cluster whose maps are the reference. [default: 1]",
        HelpName = "N",
    };
    private readonly Option<string> _template = new("--template")
    {
        Description = "Reference maps, or an atlas of labels, in place of a cluster.",
        HelpName = "FILE",
    };
    private readonly Option<bool> _oneToOne = new("--one-to-one")
    {
        Description = "Use each component once, for the largest total congruence.",
    };

    public MatchCommand()
        : base(
            "match",
            "Match each cluster's components to those of one cluster, or to templates.",
            "cica match result --template yeo7.nii.gz"
        )
    {
        Add(_model.Result);
        AddAll([.. _model.All, _reference, _template, _oneToOne]);
    }

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var chosen = _model.Read(parse);
        var clusters = chosen.Model.Fit.Networks;
        IReadOnlyList<string> names = ClusterwiseOutput.ComponentNames(chosen.Model.Fit.Size.Components);
        var space = chosen.Model.Preprocessing.Temporal ? new RegionSpace(clusters[0].Maps.Rows) : chosen.Space;
        var reference = (parse.GetValue(_reference), parse.GetValue(_template)) switch
        {
            (null, { } template) => space.ReadMaps(template, out names),
            (var cluster, null) when (cluster ?? 1) >= 1 && (cluster ?? 1) <= clusters.Count => clusters[
                (cluster ?? 1) - 1
            ].Maps,
            _ => throw new InputException(
                $"Give --reference a cluster from 1 to {clusters.Count}, or give --template, but not both."
            ),
        };
        Matching[] matches =
        [
            .. clusters.Select(cluster => Matching.Of(reference, cluster.Maps, parse.GetValue(_oneToOne))),
        ];
        var rv = Matching.ClusterRv(clusters);
        string[] titles = Labels.Counted("cluster", clusters.Count);
        terminal.Print(
            RecordJson.Fields(
                new
                {
                    Reference = names,
                    Clusters = matches,
                    Rv = rv,
                }
            ),
            writer =>
            {
                writer.WriteLine("The most congruent component of each cluster (Tucker's congruence):\n");
                TextColumns.Write(
                    writer,
                    ["reference", .. titles],
                    names.Select(
                        (name, k) =>
                            matches
                                .Select(match =>
                                    match.Components[k] == 0
                                        ? "none"
                                        : $"{match.Components[k]} ({match.Congruences[k]:0.000})"
                                )
                                .Prepend(name)
                                .ToArray()
                    )
                );
                writer.WriteLine("\nModified RV between the clusters:\n");
                TextColumns.Write(
                    writer,
                    ["", .. titles],
                    titles.Select(
                        (title, r) => rv.Row(r).ToArray().Select(value => $"{value:0.000}").Prepend(title).ToArray()
                    )
                );
            }
        );
        return Task.CompletedTask;
    }
}
