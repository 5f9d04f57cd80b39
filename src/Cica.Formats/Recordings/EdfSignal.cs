namespace Cica.Formats;

/// <summary>One signal of an EDF or BDF file, and its place in each record.</summary>
internal sealed class EdfSignal
{
    public required string Label { get; init; }

    /// <summary>Such as uV. It may be empty.</summary>
    public required string Unit { get; init; }

    /// <summary>Whether it holds text, which begins with the record's time.</summary>
    public required bool IsAnnotation { get; init; }

    /// <summary>False for annotations, and for the trigger bits of BDF's Status channel.</summary>
    public required bool IsData { get; init; }

    /// <summary>The samples in a record.</summary>
    public required int Samples { get; init; }

    public required int SampleBytes { get; init; }

    /// <summary>Its first byte in a record.</summary>
    public required int Offset { get; init; }

    /// <summary>Physical units for each digital step; not finite if the header's ranges are unusable.</summary>
    public required double Gain { get; init; }

    public required double Intercept { get; init; }

    public int Bytes => Samples * SampleBytes;

    public bool IsCalibrated => double.IsFinite(Gain) && double.IsFinite(Intercept);

    /// <summary>A sample in physical units. It is stored as a signed integer, lowest byte first.</summary>
    public double ValueAt(byte[] record, int sample)
    {
        int at = Offset + (sample * SampleBytes);
        int digital =
            SampleBytes == 2
                ? record[at] | ((sbyte)record[at + 1] << 8)
                : record[at] | (record[at + 1] << 8) | ((sbyte)record[at + 2] << 16);
        return (Gain * digital) + Intercept;
    }
}
