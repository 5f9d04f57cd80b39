using System.IO.Enumeration;
using System.Runtime.InteropServices;

namespace Cica.Formats;

/// <summary>Channels of an EDF, EDF+ or BDF file that share one rate, in physical units.</summary>
internal sealed class RecordingScan : Scan
{
    /// <summary>In a list of channels, all that have a place on the scalp.</summary>
    private const string ScalpWord = "scalp";

    private RecordingScan(StudyFile file, EdfSignal[] channels, int times)
        : base(file)
    {
        Channels = channels;
        Times = times;
        Space = new RegionSpace([.. channels.Select(channel => channel.Label)]);
    }

    public IReadOnlyList<EdfSignal> Channels { get; }

    public override int Times { get; }

    public override VariableSpace Space { get; }

    /// <param name="file">The file.</param>
    /// <param name="wanted">Names, wildcards or <c>scalp</c>; none for every channel of data.</param>
    public static RecordingScan Open(StudyFile file, IReadOnlyList<string> wanted)
    {
        using var source = ByteSource.Open(file.Path);
        var header = EdfHeader.Read(source);
        var channels = Choose(file.Path, DataOf(file.Path, header), wanted);
        RequireOneRate(file.Path, header, channels);
        if (Array.Find(channels, channel => !channel.IsCalibrated) is { } uncalibrated)
        {
            throw new InputException(
                $"{file.Path}: the physical and digital ranges of channel {Phrase.Quote(uncalibrated.Label)} give it no scale. "
                    + "Export the file again, or choose other channels with --channels."
            );
        }

        double sampleSeconds = 1 / header.RateOf(channels[0]);
        long times = EdfRecords.CountUnbroken(source, header, sampleSeconds) * channels[0].Samples;
        if (times < 2)
        {
            throw new InputException($"{file.Path}: the recording has {Phrase.Count(times, "sample")}. Leave it out.");
        }

        Limits.Count(file.Path, times, channels.Length);
        return new(file, channels, (int)times) { IsSingle = false, TrSeconds = sampleSeconds };
    }

    /// <summary>The signals that are measurements. A file of annotations alone, such as a hypnogram, is no scan.</summary>
    public static EdfSignal[] DataOf(string path, EdfHeader header)
    {
        EdfSignal[] data = [.. header.Signals.Where(signal => signal.IsData)];
        if (data.Length == 0 || header.RecordSeconds == 0)
        {
            throw FileProblem.NotSeries(
                path,
                "the file holds annotations or events, but no series. Give the recording."
            );
        }

        return data;
    }

    public override void ReadFrames<T>(Action<ReadOnlySpan<T>> sink)
    {
        using var source = ByteSource.Open(File.Path, hash: true);
        var header = EdfHeader.Read(source);
        int samples = Channels[0].Samples;
        if (Channels[^1].Offset + Channels[^1].Bytes > header.RecordBytes)
        {
            throw FileProblem.Changed(File.Path);
        }

        var frame = new double[Channels.Count];
        int time = 0;
        EdfRecords.Read(source, header, Decode);
        if (time < Times)
        {
            throw FileProblem.Changed(File.Path);
        }

        Inputs = [source.Finish()];

        void Decode(byte[] record)
        {
            if (time == Times)
            {
                throw FileProblem.Changed(File.Path);
            }

            for (int sample = 0; sample < samples; sample++)
            {
                for (int channel = 0; channel < frame.Length; channel++)
                {
                    frame[channel] = Channels[channel].ValueAt(record, sample);
                }

                sink(MemoryMarshal.Cast<double, T>(frame));
            }

            time += samples;
        }
    }

    private static EdfSignal[] Choose(string path, EdfSignal[] data, IReadOnlyList<string> wanted)
    {
        if (wanted.FirstOrDefault(name => !data.Any(channel => Matches(name, channel))) is { } absent)
        {
            throw new InputException(
                $"{path}: --channels asks for {Phrase.Quote(absent)}, which matches none of its channels. "
                    + $"Choose among {Phrase.List(data.Select(channel => channel.Label), 40)}."
            );
        }

        return wanted.Count == 0 ? data : Array.FindAll(data, channel => wanted.Any(name => Matches(name, channel)));
    }

    private static bool Matches(string name, EdfSignal channel) =>
        name.Equals(ScalpWord, StringComparison.OrdinalIgnoreCase)
            ? Scalp.PlaceOf(channel.Label) is not null
            : FileSystemName.MatchesSimpleExpression(name, channel.Label)
                || FileSystemName.MatchesSimpleExpression(name, Scalp.ElectrodeOf(channel.Label));

    private static void RequireOneRate(string path, EdfHeader header, EdfSignal[] channels)
    {
        string[] rates =
        [
            .. channels
                .GroupBy(header.RateOf, channel => channel.Label)
                .Select(group => $"{group.Key:0.###} Hz: {Phrase.List(group, 4)}"),
        ];
        if (rates.Length > 1)
        {
            throw new InputException(
                $"{path}: the channels are sampled at different rates ({string.Join("; ", rates.Take(6))}). "
                    + "Choose channels of one rate with --channels."
            );
        }
    }
}
