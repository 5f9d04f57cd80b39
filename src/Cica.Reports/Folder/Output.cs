using System.Text.Json.Nodes;
using Cica.Formats;
using Cica.Methods;

namespace Cica.Reports;

/// <summary>How one command's result becomes files, and words for the terminal.</summary>
internal abstract class Output
{
    private static readonly Output[] All =
    [
        .. typeof(Output).Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(Output)) && !type.IsAbstract)
            .Select(type => (Output)Activator.CreateInstance(type)!),
    ];

    /// <summary>The <see cref="Analysis.Command"/> whose results it writes.</summary>
    public abstract string Command { get; }

    public static Output For(string command) => Array.Find(All, output => output.Command == command)
        ?? throw new InputException($"This cica cannot show a result of '{command}'. Give the folder of an analysis, or update cica.");

    /// <summary>
    /// Writes the method's files, and returns its fields of result.json. Its <c>warnings</c> are added to the study's;
    /// any other field replaces a common one of that name.
    /// </summary>
    public abstract JsonObject WriteBoxed(ResultFolder folder, StudyDescription study, Analysis analysis, object result);

    /// <summary>The answer in a few lines. Warnings are printed by the caller.</summary>
    public abstract void Summarize(StoredResult result, TextWriter writer);
}

/// <inheritdoc/>
internal abstract class Output<TAnalysis, TResult> : Output
    where TAnalysis : Analysis<TResult>
    where TResult : class
{
    /// <inheritdoc cref="Output.WriteBoxed"/>
    public abstract JsonObject Write(ResultFolder folder, StudyDescription study, TAnalysis analysis, TResult result);

    public sealed override JsonObject WriteBoxed(ResultFolder folder, StudyDescription study, Analysis analysis, object result) =>
        Write(folder, study, (TAnalysis)analysis, (TResult)result);
}
