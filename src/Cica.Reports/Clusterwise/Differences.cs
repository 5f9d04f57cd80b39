using Cica.Formats;
using Cica.Methods.Clusterwise;

namespace Cica.Reports;

/// <summary>How a model's clusters differ, component by component: as files, as text and in the report.</summary>
/// <param name="maps">Each cluster's components.</param>
/// <param name="reliability">Their <see cref="SeparationResult.Reliability"/>.</param>
internal sealed class Differences(IReadOnlyList<Matrix> maps, Matrix reliability)
{
    public const string Untested =
        "Low congruence is no sign of a difference, since ICA's rotation can be unstable. 'cica separation' tells which components differ.";

    public const string Caveat =
        "The same data made the clusters, so there is no p value, and slices of a continuum differ too.";

    public static readonly string[] Header =
    [
        "component",
        "against",
        "its partner",
        "within halves",
        "in the other",
        "reading",
    ];

    private IEnumerable<int> Clusters => Enumerable.Range(1, maps.Count);

    public static Differences Of(ClusterwiseFit fit, SeparationResult test) =>
        new([.. fit.Networks.Select(networks => networks.Maps)], test.Reliability);

    public IEnumerable<int> Others(int cluster) => Clusters.Where(other => other != cluster);

    public IReadOnlyList<ComponentDifference> Between(int cluster, int other) =>
        ComponentDifference.Between(maps, reliability, cluster, other);

    /// <summary>A sentence for each other cluster, on the components of this one.</summary>
    public IEnumerable<string> Sentences(int cluster)
    {
        foreach (int other in Others(cluster))
        {
            var byStatus = Between(cluster, other).ToLookup(own => own.Status, own => own.Component);
            var parts = (
                (ComponentStatus[])[ComponentStatus.Different, ComponentStatus.Shared, ComponentStatus.Unreliable]
            )
                .Where(status => status == ComponentStatus.Different || byStatus.Contains(status))
                .Select(status =>
                    $"{Labels.Word(status)}: {string.Join(", ", byStatus[status].Select(k => $"{k}").DefaultIfEmpty("none"))}"
                );
            yield return $"Components of cluster {cluster} against cluster {other}; {string.Join("; ", parts)}.";
        }
    }

    public IEnumerable<string[]> Rows(int cluster) =>
        from other in Others(cluster)
        from own in Between(cluster, other)
        select new[]
        {
            $"{own.Component}",
            $"cluster {other}",
            $"{own.Partner}",
            Labels.Coefficient(own.Reliability),
            Labels.Coefficient(own.Share),
            Reading(own),
        };

    /// <summary>Writes the table, and the maps of each pair of clusters in which something differs.</summary>
    public void Write(ResultFolder folder, VariableSpace space)
    {
        var rows = new List<object[]>();
        foreach (int cluster in Clusters)
        {
            foreach (int other in Others(cluster))
            {
                var components = Between(cluster, other);
                rows.AddRange(
                    components.Select(own =>
                        new object[]
                        {
                            cluster,
                            other,
                            own.Component,
                            own.Partner,
                            own.Reliability,
                            own.Share,
                            own.RemainingShare,
                            Labels.Word(own.Status),
                        }
                    )
                );
                if (components.Any(own => own.Status == ComponentStatus.Different))
                {
                    var outside = ComponentDifference.Outside(maps[cluster - 1], maps[other - 1]);
                    folder.WriteMaps(
                        $"cluster-{cluster}_outside-{other}",
                        space,
                        outside,
                        ClusterwiseOutput.ComponentNames(outside.Columns)
                    );
                }
            }
        }

        folder.WriteTable(
            "differences.tsv",
            ["cluster", "other", "component", "partner", "reliability", "share", "remaining_share", "status"],
            rows
        );
    }

    /// <summary>Cluster 1 against the others, as the report pairs them; the rest in a table.</summary>
    public void Describe(Panel panel, VariableSpace space)
    {
        panel.Text(
            "Each component is held against the whole subspace of another cluster. The yardstick is how much of it comes back between random halves of its own cluster. "
                + Caveat
        );
        panel.Choice("Components of", Labels.Counted("Cluster", maps.Count), (own, at) =>
        {
            foreach (string sentence in Sentences(at + 1))
            {
                own.Text(sentence);
            }

            own.Table("Shares of each component's sum of squares", Header, Rows(at + 1), folded: maps.Count > 2);
            DrawOutside(own, space, at + 1);
        });
    }

    private static string Reading(ComponentDifference own) =>
        own.Status == ComponentStatus.Shared && own.RemainingShare - own.Share >= ComponentDifference.LeastShortfall
            ? "shared, but mixed with one that differs"
            : Labels.Word(own.Status);

    private void DrawOutside(Panel panel, VariableSpace space, int cluster)
    {
        var groups = new List<MapGroup>();
        int? first = null;
        foreach (int other in Others(cluster))
        {
            var components = Between(cluster, other);
            if (components.FirstOrDefault(own => own.Status == ComponentStatus.Different) is { } differing)
            {
                first ??= differing.Component - 1;
                groups.Add(
                    new MapGroup(
                        $"What cluster {other} lacks",
                        ComponentDifference.Outside(maps[cluster - 1], maps[other - 1]),
                        [
                            .. components.Select(own =>
                                $"component {own.Component} of cluster {cluster} ({Reading(own)})"
                            ),
                        ]
                    )
                );
            }
        }

        if (first is { } chosen)
        {
            panel.Text("Where they differ: the part of a component that lies outside the other cluster's subspace.");
            panel.Maps(space, groups, chosen: chosen);
        }
    }
}
