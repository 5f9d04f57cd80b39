using System.Text;

namespace Cica.Formats;

/// <summary>A value of R, as far as data need: numbers, text, or a list with its tags.</summary>
internal sealed record RObject
{
    public double[]? Numbers { get; init; }

    public string[]? Texts { get; init; }

    public IReadOnlyList<RObject>? Items { get; init; }

    /// <summary>The names of a pairlist's items.</summary>
    public IReadOnlyList<string> Tags { get; init; } = [];

    public RObject? Attributes { get; init; }

    public RObject? Attribute(string name) =>
        Attributes?.Tags.Zip(Attributes.Items ?? []).FirstOrDefault(pair => pair.First == name).Second;
}

/// <summary>R's XDR serialization, versions 2 and 3 (R Internals, section 1.8). Nothing in it is ever evaluated.</summary>
internal sealed class RObjectReader(ByteSource source)
{
    private const int HasAttributes = 1 << 9,
        HasTag = 1 << 10,
        Null = 254;

    /// <summary>A compact sequence takes no room in the file, so its length needs a limit of its own.</summary>
    private const int SequenceValues = 50_000_000;

    private readonly List<RObject> _references = [];
    private int _objects;
    private double _expanded;

    public RObject ReadWhole()
    {
        int version = Int();
        source.Skip(2 * sizeof(int));
        source.Skip(
            version switch
            {
                2 => 0,
                3 => Int(),
                _ => throw FileProblem.Damaged(source.Path, $"it claims version {version} of R's format"),
            }
        );
        return Read(Int(), 0);
    }

    private static bool IsPair(int flags) => (flags & 0xff) is 2 or 3 or 5 or 6 or 17;

    private int Int() => source.ReadInt32(bigEndian: true);

    private int Length() =>
        Limits.Count(source.Path, Int() is var length and not -1 ? length : ((long)Int() << 32) | (uint)Int());

    private RObject Read(int flags, int depth)
    {
        Limits.CheckNesting(source.Path, depth, (flags & 0xff) == 9 ? 0 : ++_objects);
        RObject Next() => Read(Int(), depth + 1);
        List<RObject> Several(int count)
        {
            // The list grows with what the file really holds, whatever count it claims.
            var items = new List<RObject>();
            while (items.Count < count)
            {
                items.Add(Next());
            }

            return items;
        }

        if (IsPair(flags))
        {
            return ReadPairs(flags, depth);
        }

        RObject value;
        switch (flags & 0xff)
        {
            case Null or 253 or 252 or 251 or 247 or 242 or 241:
                return new();
            case 255:
                return _references.ElementAtOrDefault((flags >>> 8 is > 0 and var index ? index : Int()) - 1)
                    ?? throw FileProblem.Damaged(source.Path, "it refers to an object that it lacks");
            case 1:
                return Remember(Next());
            case 4:
                // An environment: whether it is locked, then its parent, frame, hash table and attributes.
                value = Remember(new());
                Int();
                Several(4);
                return value;
            case 249 or 250:
                Int();
                return Remember(new() { Items = Several(Length()) });
            case 238:
                return ReadCompact(Next(), Next()) with { Attributes = Next() };
            case 9:
                value = new()
                {
                    Texts = [Int() is var bytes and not -1 ? Encoding.UTF8.GetString(source.ReadBytes(bytes)) : "NA"],
                };
                break;
            case 10 or 13:
                double[] whole = source.ReadValues<double>(new(NumberType.Int32, BigEndian: true), Length());
                whole.AsSpan().Replace(int.MinValue, double.NaN);
                value = new() { Numbers = whole };
                break;
            case 14:
                value = new()
                {
                    Numbers = source.ReadValues<double>(new(NumberType.Float64, BigEndian: true), Length()),
                };
                break;
            case 15 or 24 or 25:
                source.Skip(
                    (flags & 0xff) switch
                    {
                        15 => 16L * Length(),
                        24 => Length(),
                        _ => 0,
                    }
                );
                value = new();
                break;
            case 16:
                value = new() { Texts = [.. Several(Length()).Select(text => text.Texts?.FirstOrDefault() ?? "")] };
                break;
            case 19 or 20:
                value = new() { Items = Several(Length()) };
                break;
            default:
                throw new InputException(
                    $"{source.Path}: the file holds compiled functions or pointers beside its data, or is damaged (type {flags & 0xff}). Save the matrices alone, with saveRDS."
                );
        }

        return (flags & HasAttributes) == 0 ? value : value with { Attributes = Next() };
    }

    private RObject Remember(RObject value)
    {
        _references.Add(value);
        return value;
    }

    /// <summary>A linked list, read in a loop so that its length is not a depth.</summary>
    private RObject ReadPairs(int flags, int depth)
    {
        var (items, tags) = (new List<RObject>(), new List<string>());
        for (; IsPair(flags); flags = Int())
        {
            _ = (flags & HasAttributes) == 0 ? null : Read(Int(), depth + 1);
            tags.Add((flags & HasTag) == 0 ? "" : Read(Int(), depth + 1).Texts?.FirstOrDefault() ?? "");
            items.Add(Read(Int(), depth + 1));
        }

        Read(flags, depth + 1);
        return new() { Items = items, Tags = tags };
    }

    /// <summary>The alternative forms of R 3.5: sequences, numbers not yet turned to text, and wrapped vectors.</summary>
    private RObject ReadCompact(RObject info, RObject state) =>
        (info.Items is [{ Texts: [var form] }, ..] ? form : "", state) switch
        {
            ("compact_intseq" or "compact_realseq", { Numbers: [>= 0 and var count, var first, var step] })
                when (_expanded += count) <= SequenceValues => new()
                {
                    Numbers = [.. Enumerable.Range(0, (int)count).Select(i => first + (i * step))],
                },
            ("deferred_string", { Items: [{ Numbers: { } numbers }, ..] }) => new()
            {
                Texts = Array.ConvertAll(numbers, number => FormattableString.Invariant($"{number}")),
            },
            (['w', 'r', 'a', 'p', ..], { Items: [var wrapped, ..] }) => wrapped,
            _ => new(),
        };
}
