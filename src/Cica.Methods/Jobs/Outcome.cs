using Cica.Formats;

namespace Cica.Methods;

/// <summary>
/// A job's result, with its analysis and all about its study but the samples. That is enough to save a result folder on
/// a machine that has none of the scans, and without knowing which analysis it was.
/// </summary>
public abstract class Outcome
{
    private protected Outcome(StudyDescription study, Analysis analysis)
    {
        Study = study;
        Analysis = analysis;
        Space = new StudySpace(study.Space);
    }

    /// <summary>The analysis that was run.</summary>
    public Analysis Analysis { get; }

    /// <summary>The subjects' ids, in the order of the result.</summary>
    public IReadOnlyList<string> Ids => Study.Ids;

    /// <summary>What the study's variables are.</summary>
    public StudySpace Space { get; }

    internal StudyDescription Study { get; }

    internal abstract T Accept<T>(IOutcomeVisitor<T> visitor);
}

/// <summary>An outcome whose result is a <typeparamref name="TResult"/>.</summary>
public sealed class Outcome<TResult> : Outcome
    where TResult : class
{
    private readonly Analysis<TResult> _analysis;

    internal Outcome(StudyDescription study, Analysis<TResult> analysis, TResult result)
        : base(study, analysis)
    {
        _analysis = analysis;
        Result = result;
    }

    /// <summary>What the analysis gave.</summary>
    public TResult Result { get; }

    internal override T Accept<T>(IOutcomeVisitor<T> visitor) => visitor.Visit(Study, _analysis, Result);
}

/// <summary>Something that is done with any outcome, and needs the type of its result.</summary>
internal interface IOutcomeVisitor<out T>
{
    T Visit<TResult>(StudyDescription study, Analysis<TResult> analysis, TResult result)
        where TResult : class;
}
