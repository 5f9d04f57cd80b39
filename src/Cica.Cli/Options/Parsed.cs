using System.CommandLine;
using System.Globalization;
using System.Text.Json;

namespace Cica.Cli;

/// <summary>Options whose text needs more than a conversion. What is wrong with one is said before any file is read.</summary>
internal static class Parsed
{
    private const int LongestRange = 10_000;

    /// <param name="name">The option's name.</param>
    /// <param name="shape">What help shows for its value.</param>
    /// <param name="description">What help says.</param>
    /// <param name="parse">Throws an <see cref="InputException"/> for bad text.</param>
    /// <param name="defaultText">The default, as the user would type it.</param>
    public static Option<T> Option<T>(
        string name,
        string shape,
        string description,
        Func<string, T> parse,
        string? defaultText = null
    ) => new ParsedOption<T>(name, shape, description, parse, defaultText);

    /// <summary>Whole numbers as 5, 2:6, 2:30:4 or 2,4,8; sorted, and each once.</summary>
    public static Option<int[]> Range(string name, string description, string? defaultText = null) =>
        Option(
            name,
            "RANGE",
            $"{description} Give one number, or several as 2:6, 2:30:4 or 2,4,8.",
            text => ReadRange(name, text),
            defaultText
        );

    public static Option<long> Seed() =>
        new("--seed")
        {
            Description = "The seed of every random choice.",
            HelpName = "N",
            DefaultValueFactory = _ => 1,
        };

    public static Option<bool> NoCenter() =>
        new("--no-center") { Description = "Do not subtract each variable's mean over time." };

    public static Option<int> Permutations(int defaultValue) =>
        Value("--permutations", "N", "The number of permutations from which p is taken.", defaultValue);

    public static Option<double?> Seconds() =>
        Option<double?>("--tr", "SECONDS", "The time between volumes. [default: what the files say]", text =>
            Number("--tr", text) is > 0 and var seconds
                ? seconds
                : throw new InputException($"--tr is {text}, but must be above 0.")
        );

    /// <summary>An option with a plain value, whose default help shows.</summary>
    public static Option<T> Value<T>(string name, string shape, string description, T defaultValue) =>
        new(name)
        {
            Description = description,
            HelpName = shape,
            DefaultValueFactory = _ => defaultValue,
        };

    /// <summary>The parser cannot carry a null, so none is NaN until <see cref="OrNone"/> reads it.</summary>
    public static Option<double> NumberOrNone(string name, string description, double? defaultValue) =>
        Option(
            name,
            "X|none",
            description,
            text => text.Equals("none", StringComparison.OrdinalIgnoreCase) ? double.NaN : Number(name, text),
            defaultValue?.ToString(CultureInfo.InvariantCulture) ?? "none"
        );

    public static double? OrNone(this ParseResult parse, Option<double> option) =>
        parse.GetValue(option) is not double.NaN and var value ? value : null;

    /// <summary>A list option's values, or null if it was not given, where the parser would make up an empty list.</summary>
    public static T[]? Given<T>(this ParseResult parse, Option<T[]> option) =>
        parse.GetValue(option) is [_, ..] values ? values : null;

    /// <summary>Gives an option a short name too.</summary>
    public static Option<T> Also<T>(this Option<T> option, string alias)
    {
        option.Aliases.Add(alias);
        return option;
    }

    /// <summary>One of a few words; the first is the default.</summary>
    public static Option<T> Choice<T>(string name, string description, params (string Word, T Value)[] choices) =>
        Option(
            name,
            string.Join('|', choices.Select(choice => choice.Word)),
            description,
            text => Choose(name, text, choices),
            choices[0].Word
        );

    /// <summary>One of an enum's values; the first is the default.</summary>
    public static Option<T> Choice<T>(string name, string description)
        where T : struct, Enum => Choice(name, description, Words<T>());

    public static (string Word, T Value)[] Words<T>()
        where T : struct, Enum =>
        [.. Enum.GetValues<T>().Select(value => (JsonNamingPolicy.KebabCaseLower.ConvertName($"{value}"), value))];

    public static Option<double?> OptionalNumber(string name, string description) =>
        Option<double?>(name, "X", description, text => Number(name, text));

    public static T Choose<T>(string option, string text, IEnumerable<(string Word, T Value)> choices) =>
        choices.Where(choice => choice.Word.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase)).ToArray()
            is [var found]
            ? found.Value
            : throw new InputException(
                $"{option}: '{text}' is not one of {string.Join(", ", choices.Select(choice => choice.Word))}."
            );

    public static double Number(string option, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : throw new InputException($"{option}: '{text}' is not a number.");

    private static int[] ReadRange(string option, string text)
    {
        var values = new SortedSet<int>();
        foreach (string part in text.Split(','))
        {
            int[] numbers =
            [
                .. part.Split(':')
                    .Select(number => int.TryParse(number, CultureInfo.InvariantCulture, out int value) ? value : 0),
            ];
            (int first, int last, int step) = (
                numbers[0],
                numbers[Math.Min(1, numbers.Length - 1)],
                numbers.Length > 2 ? numbers[2] : 1
            );
            if (numbers.Length > 3 || numbers.Min() < 1 || last < first)
            {
                throw new InputException(
                    $"{option}: '{text}' is not a rising range of whole numbers from 1. Write it like 5, 2:6, 2:30:4 or 2,4,8."
                );
            }

            if ((last - first) / step > LongestRange)
            {
                throw new InputException(
                    $"{option}: the range '{text}' is too long, with more than {LongestRange:N0} values. Give a narrower one, or a step as in 2:30:4."
                );
            }

            values.UnionWith(Enumerable.Range(0, ((last - first) / step) + 1).Select(index => first + (index * step)));
        }

        return [.. values];
    }

    private sealed class ParsedOption<T> : Option<T>, IHasDefaultText
    {
        public ParsedOption(string name, string shape, string description, Func<string, T> parse, string? defaultText)
            : base(name)
        {
            (Description, HelpName, Arity, DefaultText) = (description, shape, ArgumentArity.ExactlyOne, defaultText);
            DefaultValueFactory = defaultText is null ? null : _ => parse(defaultText);
            CustomParser = result =>
            {
                try
                {
                    return parse(result.Tokens[0].Value);
                }
                catch (InputException exception)
                {
                    result.AddError(exception.CommandLineMessage);
                    return default;
                }
            };
        }

        public string? DefaultText { get; }
    }
}

/// <summary>An option whose default help should show as it is typed, not as the value that it becomes.</summary>
internal interface IHasDefaultText
{
    string? DefaultText { get; }
}
