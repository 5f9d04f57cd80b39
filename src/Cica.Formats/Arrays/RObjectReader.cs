using System.Text;
using System.Text.Unicode;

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
    private const int HasAttributes = 1 << 9;
    private const int HasTag = 1 << 10;
    private const int IsLatin1 = 4 << 12;

    /// <summary>A compact sequence takes no room in the file, so its length needs a limit of its own.</summary>
    private const int SequenceValues = 50_000_000;

    private readonly List<RObject> _references = [];
    private int _objects;
    private double _expanded;
    private long _strings;
    private long _stringBytes;

    /// <summary>The types of R Internals, section 1.1.1, and those that serialization adds.</summary>
    private enum Kind
    {
        Symbol = 1,
        Pairs = 2,
        Closure = 3,
        Environment = 4,
        Promise = 5,
        Call = 6,
        Special = 7,
        Builtin = 8,
        String = 9,
        Logicals = 10,
        Integers = 13,
        Reals = 14,
        Complexes = 15,
        Strings = 16,
        Dots = 17,
        List = 19,
        Expressions = 20,
        ByteCode = 21,
        Pointer = 22,
        WeakReference = 23,
        Bytes = 24,
        S4 = 25,
        Compact = 238,
        PairsWithAttributes = 239,
        CallWithAttributes = 240,
        BaseEnvironment = 241,
        EmptyEnvironment = 242,
        RepeatedCode = 243,
        CodeToRepeat = 244,
        Persistent = 247,
        Package = 248,
        Namespace = 249,
        BaseNamespace = 250,
        MissingArgument = 251,
        Unbound = 252,
        GlobalEnvironment = 253,
        Null = 254,
        Reference = 255,
    }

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

    private static Kind KindOf(int flags) => (Kind)(flags & 0xff);

    private static bool IsPair(int flags) =>
        KindOf(flags) is Kind.Pairs or Kind.Closure or Kind.Promise or Kind.Call or Kind.Dots;

    private int Int() => source.ReadInt32(bigEndian: true);

    private int Length() =>
        Limits.Count(source.Path, Int() is var length and not -1 ? length : ((long)Int() << 32) | (uint)Int());

    private RObject Read(int flags, int depth)
    {
        _objects++;
        Limits.CheckNesting(source.Path, depth, _objects);
        RObject Next() => Read(Int(), depth + 1);
        if (IsPair(flags))
        {
            return ReadPairs(flags, depth);
        }

        switch (KindOf(flags))
        {
            case Kind.BaseEnvironment or Kind.EmptyEnvironment or (>= Kind.BaseNamespace and <= Kind.Null):
                return new();
            case Kind.Reference:
                int index = flags >>> 8 > 0 ? flags >>> 8 : Int();
                return _references.ElementAtOrDefault(index - 1)
                    ?? throw FileProblem.Damaged(source.Path, "it refers to an object that it lacks");
            case Kind.Symbol:
                return Remember(Next());
            case Kind.Environment:
                // Whether it is locked, then its parent, frame, hash table and attributes.
                var environment = Remember(new());
                Int();
                Several(4, depth);
                return environment;
            case Kind.Persistent or Kind.Package or Kind.Namespace:
                Int();
                Several(Length(), depth);
                return Remember(new());
            case Kind.Compact:
                return ReadCompact(Next(), Next()) with { Attributes = Next() };
            default:
                var value = ReadContent(flags, depth);
                return (flags & HasAttributes) == 0 ? value : value with { Attributes = Next() };
        }
    }

    /// <summary>What comes before an object's attributes. Code and pointers are passed over.</summary>
    private RObject ReadContent(int flags, int depth)
    {
        switch (KindOf(flags))
        {
            case Kind.String:
                return new() { Texts = [ReadString(flags)] };
            case Kind.Strings:
                return new() { Texts = ReadStrings() };
            case Kind.Logicals or Kind.Integers:
                double[] whole = source.ReadValues<double>(new(NumberType.Int32, BigEndian: true), Length());
                whole.AsSpan().Replace(int.MinValue, double.NaN);
                return new() { Numbers = whole };
            case Kind.Reals:
                return new()
                {
                    Numbers = source.ReadValues<double>(new(NumberType.Float64, BigEndian: true), Length()),
                };
            case Kind.List or Kind.Expressions:
                return new() { Items = Several(Length(), depth) };
            case Kind.Complexes:
                source.Skip(2L * sizeof(double) * Length());
                return new();
            case Kind.Bytes or Kind.Special or Kind.Builtin:
                source.Skip(Length());
                return new();
            case Kind.ByteCode:
                Int();
                SkipByteCode(depth + 1);
                return new();
            case Kind.Pointer:
                var pointer = Remember(new());
                Several(2, depth);
                return pointer;
            case Kind.WeakReference:
                return Remember(new());
            case Kind.S4:
                return new();
            default:
                throw FileProblem.Damaged(source.Path, $"it holds an object of the unknown type {flags & 0xff}");
        }
    }

    // The list grows with what the file really holds, whatever count it claims.
    private List<RObject> Several(int count, int depth)
    {
        var items = new List<RObject>();
        while (items.Count < count)
        {
            items.Add(Read(Int(), depth + 1));
        }

        return items;
    }

    private string[] ReadStrings()
    {
        int count = Length();
        _strings += count;
        if (_strings > Limits.Strings)
        {
            throw TooMuchText();
        }

        var texts = new List<string>();
        while (texts.Count < count)
        {
            texts.Add(ReadString(Int()));
        }

        return [.. texts];
    }

    private string ReadString(int flags)
    {
        if (KindOf(flags) != Kind.String)
        {
            throw FileProblem.Damaged(source.Path, "a vector of strings holds something else");
        }

        int length = Int();
        if (length == -1)
        {
            return "NA";
        }

        _stringBytes += length;
        if (length > Limits.StringBytes || _stringBytes > (long)Limits.StringBytes * 16)
        {
            throw TooMuchText();
        }

        // R on Windows, before 4.2, marked its Western code page as Latin-1, or left it unmarked.
        byte[] bytes = source.ReadBytes(length);
        bool western = (flags & IsLatin1) != 0 || !Utf8.IsValid(bytes);
        return (western ? TextDecoding.Western() : Encoding.UTF8).GetString(bytes);
    }

    private InputException TooMuchText() =>
        new(
            $"{source.Path}: the file is beyond the limit of {Limits.Strings:N0} strings, or of their length. "
                + "Save the matrices in a file of their own."
        );

    /// <summary>A compiled function: its instructions, and then its constants, each after its type.</summary>
    private void SkipByteCode(int depth)
    {
        Read(Int(), depth);
        int constants = Int();
        for (int i = 0; i < constants; i++)
        {
            var kind = (Kind)Int();
            if (kind == Kind.ByteCode)
            {
                SkipByteCode(depth + 1);
            }
            else
            {
                SkipCode(kind, depth + 1);
            }
        }
    }

    /// <summary>A call among the constants, whose cells may be shared. Its tail is read in a loop.</summary>
    private void SkipCode(Kind kind, int depth)
    {
        while (
            kind is Kind.Pairs or Kind.Call or Kind.PairsWithAttributes or Kind.CallWithAttributes or Kind.CodeToRepeat
        )
        {
            if (kind == Kind.CodeToRepeat)
            {
                Int();
                kind = (Kind)Int();
            }

            // Any attributes, the tag, and the head.
            Several(kind is Kind.PairsWithAttributes or Kind.CallWithAttributes ? 2 : 1, depth);
            SkipCode((Kind)Int(), depth + 1);
            kind = (Kind)Int();
        }

        if (kind == Kind.RepeatedCode)
        {
            Int();
        }
        else
        {
            Read(Int(), depth);
        }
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
