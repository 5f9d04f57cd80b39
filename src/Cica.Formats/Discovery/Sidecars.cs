using System.Text.Json;

namespace Cica.Formats;

/// <summary>The JSON files that give BIDS scans their TR, by the inheritance principle: the nearest that applies wins.</summary>
internal sealed class Sidecars(LoadLog log)
{
    /// <summary>A scan's folder, its visit's, its participant's and the data set's.</summary>
    private const int Levels = 4;

    private readonly Dictionary<string, string[]> _listings = [];
    private readonly Dictionary<string, double?> _read = [];

    /// <summary>The full paths of the sidecars that gave a TR.</summary>
    public IEnumerable<string> Used => _read.Where(sidecar => sidecar.Value is not null).Select(sidecar => sidecar.Key);

    public double? TrSeconds(string scan)
    {
        string[] parts = BidsName.Parts(scan);
        string? folder = Path.GetDirectoryName(Path.GetFullPath(scan));
        for (int level = 0; level < Levels && folder is not null; level++)
        {
            var applying = Listing(folder)
                .Where(sidecar => Applies(BidsName.Parts(sidecar), parts))
                .OrderByDescending(sidecar => BidsName.Parts(sidecar).Length);
            if (applying.Select(Read).FirstOrDefault(tr => tr is not null) is { } seconds)
            {
                return seconds;
            }

            folder = IsWithinDataSet(folder) ? Path.GetDirectoryName(folder) : null;
        }

        return null;
    }

    /// <summary>A sidecar applies if it has the scan's suffix, and no entity that the scan lacks.</summary>
    private static bool Applies(string[] sidecar, string[] scan) =>
        sidecar[^1] == scan[^1] && Array.TrueForAll(sidecar, scan.Contains);

    private static bool IsWithinDataSet(string folder) =>
        Path.GetFileName(folder) is "func" or ['s', 'u', 'b', '-', ..] or ['s', 'e', 's', '-', ..]
        && !File.Exists(Path.Join(folder, "dataset_description.json"));

    private string[] Listing(string folder)
    {
        if (!_listings.TryGetValue(folder, out string[]? sidecars))
        {
            sidecars = Directory.Exists(folder) ? Directory.GetFiles(folder, "*.json", new EnumerationOptions()) : [];
            _listings[folder] = sidecars;
        }

        return sidecars;
    }

    private double? Read(string sidecar)
    {
        if (!_read.TryGetValue(sidecar, out double? seconds))
        {
            seconds = Parse(sidecar);
            _read[sidecar] = seconds;
        }

        return seconds;
    }

    private double? Parse(string sidecar)
    {
        try
        {
            using var json = JsonDocument.Parse(File.ReadAllText(sidecar));
            return json.RootElement.TryGetProperty("RepetitionTime", out var tr) && tr.GetDouble() > 0
                ? tr.GetDouble()
                : null;
        }
        catch (Exception exception)
            when (exception is JsonException or IOException or InvalidOperationException or UnauthorizedAccessException)
        {
            log.Warnings.Add(
                $"{sidecar}: no TR can be read from this sidecar ({exception.Message.TrimEnd('.')}). Mend it, or give --tr."
            );
            return null;
        }
    }
}
