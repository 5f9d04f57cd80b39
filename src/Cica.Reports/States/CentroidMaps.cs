using Cica.Formats;
using Cica.Methods.States;

namespace Cica.Reports;

/// <summary>Draws centroids where their regions lie. After the signal steps, a region has the value of the system that it is in.</summary>
internal sealed class CentroidMaps
{
    private readonly VariableSpace _space;

    /// <summary>For each variable of the space, its column in the centroids.</summary>
    private readonly int[] _columns;

    private CentroidMaps(VariableSpace space, int[] columns)
    {
        _space = space;
        _columns = columns;
    }

    /// <summary>Null if the regions have no place on a brain or a scalp.</summary>
    public static CentroidMaps? For(VariableSpace space, StatesAnalysis options)
    {
        var columns = new SortedDictionary<int, int>();
        foreach (var (column, variables) in options.Origins(space.Count).Index())
        {
            foreach (int variable in variables)
            {
                columns.TryAdd(variable, column);
            }
        }

        var covered = columns.Count == space.Count ? space : space.Select([.. columns.Keys]);
        return Panel.CanPlace(covered) ? new(covered, [.. columns.Values]) : null;
    }

    /// <param name="panel">Where to draw.</param>
    /// <param name="centroids">States x regions.</param>
    /// <param name="coverage">Each state's share of the time.</param>
    public void Draw(Panel panel, Matrix centroids, double[] coverage)
    {
        var maps = centroids.SelectColumns(_columns).Transpose();
        MapGroup[] states =
        [
            .. coverage.Select(
                (share, state) =>
                    new MapGroup(
                        $"State {state + 1}",
                        maps.SelectColumns([state]),
                        [$"{Labels.Percent(share)} of the time"]
                    )
            ),
        ];
        panel.Maps(_space, states, noun: "Centroid");
    }
}
