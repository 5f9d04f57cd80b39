using System.Collections.Frozen;
using System.Text.RegularExpressions;

namespace Cica;

/// <summary>Puts the names of properties in place of the tool's flags, for the messages that a program sees.</summary>
internal static partial class OptionNames
{
    /// <summary>The flags whose property is not simply their words in Pascal case.</summary>
    private static readonly FrozenDictionary<string, string> Irregular = new Dictionary<string, string>
    {
        ["-k"] = "States",
        ["-q"] = "Components",
        ["-r"] = "Clusters",
        ["--alpha"] = "Concentrations",
        ["--force"] = "force: true",
        ["--gsr"] = "the step RemoveGlobalSignal",
        ["--init"] = "Start",
        ["--layout time-by-variables"] = "Layout.TimeByVariables",
        ["--layout variables-by-time"] = "Layout.VariablesByTime",
        ["--mask auto"] = "Mask = \"auto\"",
        ["--matrices"] = "AreMatrices",
        ["--measure correlation"] = "Measure = Correlation",
        ["--measure wishart"] = "Measure = Wishart",
        ["--memory"] = "MemoryBytes",
        ["--mm"] = "Millimetres",
        ["--mode temporal"] = "Mode = Temporal",
        ["--out"] = "destination",
        ["--reference"] = "References",
        ["--regularize"] = "Regularization",
        ["--search"] = "Perturbations",
        ["--space"] = "TemplateSpace",
        ["--tol"] = "Tolerance",
        ["--tr"] = "TrSeconds",
        ["--trim"] = "Study.Trimmed()",
        ["--user-starts"] = "Starts.User",
        ["--views-of"] = "Views",
    }.ToFrozenDictionary();

    /// <summary>A message with properties for the flags that stand in our own words.</summary>
    /// <param name="message">The message, with users' paths and ids filled in.</param>
    /// <param name="wording">Its source code, or any other text that is wholly ours.</param>
    public static string InLibraryTerms(string message, string wording)
    {
        // The longest come first, since a short run of words may be part of a longer one.
        var runs = LiteralRun().Matches(wording).Select(run => run.Value).Where(run => Flag().IsMatch(run));
        foreach (string run in runs.OrderByDescending(run => run.Length))
        {
            // If the run is there twice, a user's text repeats it, and there is no telling which is ours.
            int first = message.IndexOf(run, StringComparison.Ordinal);
            if (first >= 0 && first == message.LastIndexOf(run, StringComparison.Ordinal))
            {
                string renamed = Flag().Replace(run, flag => PropertyOf(flag.Value));
                message = message.Replace(run, renamed, StringComparison.Ordinal);
            }
        }

        return message;
    }

    /// <summary>The property that a check reads. One flag may set a different property in each command.</summary>
    /// <param name="option">The flag. Other words are returned as they are.</param>
    /// <param name="expression">The source code of the value that is checked, such as <c>options.Threads ?? 1</c>.</param>
    public static string PropertyOf(string option, string expression)
    {
        if (!option.StartsWith('-'))
        {
            return option;
        }

        var property = Property().Match(expression);
        return property.Success ? property.Value : PropertyOf(option);
    }

    private static string PropertyOf(string flag)
    {
        if (Irregular.TryGetValue(flag, out string? property))
        {
            return property;
        }

        if (flag.Split(' ') is [var name, var word])
        {
            return $"{PropertyOf(name)} {word}";
        }

        var words = flag.Split('-', StringSplitOptions.RemoveEmptyEntries);
        return string.Concat(words.Select(part => char.ToUpperInvariant(part[0]) + part[1..]));
    }

    /// <summary>Text between the quotes, holes and escapes of string literals.</summary>
    [GeneratedRegex("""[^"{}\\]+""")]
    private static partial Regex LiteralRun();

    /// <summary>A flag with the word after it, which may be its value. Flags in a quoted command of the tool are not matched.</summary>
    [GeneratedRegex(@"(?<![\w-])(?<!'cica [^']*)(--[a-z]+(-[a-z]+)*|-[kqr])\b( [a-z]+(-[a-z]+)*)?")]
    private static partial Regex Flag();

    /// <summary>A capitalised name that is not called as a method.</summary>
    [GeneratedRegex(@"\b[A-Z]\w*\b(?!\()")]
    private static partial Regex Property();
}
