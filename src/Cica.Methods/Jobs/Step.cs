namespace Cica.Methods;

/// <summary>
/// A unit of work that any silo can run. It is a pure function of its own fields and the study, so it may be run twice.
/// Steps and their results travel as <see cref="RecordFormatter"/> writes them; within a process they are shared, not
/// copied, so nobody may write to them afterwards.
/// </summary>
internal abstract record Step
{
    /// <summary>A subject whose grain should run the step, because it reads mostly that subject's slice or holding.</summary>
    internal virtual int? NearSubject => null;

    internal abstract Type ResultType { get; }

    internal abstract object? RunBoxed(StudyData study);
}

/// <inheritdoc/>
internal abstract record Step<T> : Step
{
    internal sealed override Type ResultType => typeof(T);

    /// <summary>Runs on the compute pool, where <see cref="Numerics.Compute"/> gives threads and cancellation.</summary>
    internal abstract T Run(StudyData study);

    internal sealed override object? RunBoxed(StudyData study) => Run(study);
}
