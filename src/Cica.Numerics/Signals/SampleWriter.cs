namespace Cica.Numerics;

/// <summary>Makes <see cref="Samples"/> of either precision from pieces of time points. Every value must be written.</summary>
internal sealed class SampleWriter(int times, int variables, bool isSingle)
{
    private readonly float[] _singles = isSingle ? LargeArray.Uninitialized<float>(times * variables) : [];
    private readonly double[] _doubles = isSingle ? [] : LargeArray.Uninitialized<double>(times * variables);

    /// <summary>Sets consecutive variables of one time point.</summary>
    public void Write(int time, int firstVariable, ReadOnlySpan<double> values)
    {
        int start = (time * variables) + firstVariable;
        if (isSingle)
        {
            Precision.Convert(values, _singles.AsSpan(start, values.Length));
        }
        else
        {
            values.CopyTo(_doubles.AsSpan(start));
        }
    }

    public Samples Finish() => isSingle ? new(times, variables, _singles) : new(times, variables, _doubles);
}
