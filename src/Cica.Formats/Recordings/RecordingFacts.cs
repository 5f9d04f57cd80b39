using System.Text.Json.Nodes;

namespace Cica.Formats;

/// <summary>What <c>cica info</c> says of an EDF or BDF file. It lists channels of any rate, so that some can be chosen.</summary>
internal static class RecordingFacts
{
    public static void Add(JsonObject facts, string path)
    {
        using var source = ByteSource.Open(path);
        var header = EdfHeader.Read(source);
        var channels = RecordingScan.DataOf(path, header);
        double sum = 0;
        double magnitude = 0;
        long others = 0;
        long records = EdfRecords.Read(source, header, AddUp);
        bool oneRate = channels.All(channel => channel.Samples == channels[0].Samples);

        facts["format"] = header.Format;
        facts["shape"] = oneRate ? new JsonArray(records * channels[0].Samples, channels.Length) : null;
        facts["tr_seconds"] = oneRate ? Finite(1 / header.RateOf(channels[0])) : null;
        facts["sum_finite"] = Finite(sum);
        facts["sum_abs_finite"] = Finite(magnitude);
        facts["non_finite"] = others;
        facts["column_names"] = Each(channel => channel.Label);
        facts["units"] = Each(channel => channel.Unit);
        facts["rates_hz"] = Each(channel => Finite(header.RateOf(channel)));
        facts["may_have_gaps"] = header.IsDiscontinuous;

        JsonArray Each(Func<EdfSignal, JsonNode?> fact) => new([.. channels.Select(fact)]);

        void AddUp(byte[] record)
        {
            foreach (var channel in channels)
            {
                for (int sample = 0; sample < channel.Samples; sample++)
                {
                    double value = channel.ValueAt(record, sample);
                    if (double.IsFinite(value))
                    {
                        sum += value;
                        magnitude += Math.Abs(value);
                    }
                    else
                    {
                        others++;
                    }
                }
            }
        }
    }

    private static JsonNode? Finite(double value) => double.IsFinite(value) ? value : null;
}
