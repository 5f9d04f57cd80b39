using System.CommandLine;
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
        Description =
            "Use each component once, for the largest total congruence. Between clusters this is the default.",
    };
    private readonly Option<bool> _best = new("--best")
    {
        Description =
            "Give each reference map its most congruent component, as the paper does. For templates this is the default.",
    };

    public MatchCommand()
        : base(
            "match",
            "Pair each cluster's components with those of one cluster or with templates, and say which differ.",
            "cica match result --template yeo7.nii.gz"
        )
    {
        Add(_model.Result);
        AddAll([.. _model.All, _reference, _template, _oneToOne, _best]);
    }

    protected override Task RunAsync(ParseResult parse, Terminal terminal, CancellationToken cancellation)
    {
        var chosen = _model.Read(parse);
        var clusters = chosen.Model.Fit.Networks;
        string? template = parse.GetValue(_template);
        int cluster = parse.GetValue(_reference) ?? 1;
        if (cluster < 1 || cluster > clusters.Count || (template is not null && parse.GetValue(_reference) is not null))
        {
            throw new InputException(
                $"Give --reference a cluster from 1 to {clusters.Count}, or give --template, but not both."
            );
        }

        if (parse.GetValue(_oneToOne) && parse.GetValue(_best))
        {
            throw new InputException("--one-to-one and --best are two ways to pair components. Give one of them.");
        }

        IReadOnlyList<string> names = ClusterwiseOutput.ComponentNames(chosen.Model.Fit.Size.Components);
        var reference = template is null ? clusters[cluster - 1].Maps : chosen.MapSpace.ReadMaps(template, out names);
        bool oneToOne = parse.GetValue(_oneToOne) || (template is null && !parse.GetValue(_best));
        Matching[] matches = [.. clusters.Select(own => Matching.Of(reference, own.Maps, oneToOne))];
        var rv = Matching.ClusterRv(clusters);
        bool comparesClusters = template is null && clusters.Count > 1;
        var differences =
            comparesClusters && chosen.Separation is { } test ? Differences.Of(chosen.Model.Fit, test) : null;
        var json = RecordJson.Fields(
            new
            {
                Reference = names,
                Clusters = matches,
                Rv = rv,
                Differences = differences
                    ?.Others(cluster)
                    .Select(other => new
                    {
                        Cluster = cluster,
                        Other = other,
                        Components = differences.Between(cluster, other),
                    }),
            }
        );
        terminal.Print(json, writer =>
        {
            WriteMatches(writer, names, matches, rv);
            if (differences is not null)
            {
                TextColumns.Write(
                    writer,
                    ["", .. differences.Sentences(cluster), Differences.Caveat],
                    Differences.Header,
                    differences.Rows(cluster)
                );
            }
            else if (comparesClusters)
            {
                writer.WriteLine($"\n{Differences.Untested}");
            }
        });
        return Task.CompletedTask;
    }

    private static void WriteMatches(TextWriter writer, IReadOnlyList<string> names, Matching[] matches, Matrix rv)
    {
        static string Cell(Matching match, int k) =>
            match.Components[k] == 0 ? "none" : $"{match.Components[k]} ({match.Congruences[k]:0.000})";

        string[] titles = Labels.Counted("cluster", matches.Length);
        string[] MatchRow(string name, int k) => [name, .. matches.Select(match => Cell(match, k))];
        string[] RvRow(string title, int r) => [title, .. rv.Row(r).ToArray().Select(value => $"{value:0.000}")];

        TextColumns.Write(
            writer,
            ["The paired component of each cluster (Tucker's congruence):"],
            ["reference", .. titles],
            names.Select(MatchRow)
        );
        TextColumns.Write(writer, ["", "Modified RV between the clusters:"], ["", .. titles], titles.Select(RvRow));
    }
}
