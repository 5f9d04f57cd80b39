namespace Cica.Methods;

/// <summary>What to do with a study: a method and its options. Run one with <c>CicaClient</c>.</summary>
public abstract record Analysis
{
    private protected Analysis() { }

    /// <summary>Decides every random choice. Threads, silos and crashes do not.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The command that runs it, as job lists and result folders name it.</summary>
    internal abstract string Command { get; }

    internal abstract Type ResultType { get; }

    /// <summary>Throws an <see cref="InputException"/> for options that are wrong, or wrong for this study.</summary>
    internal abstract void Validate(StudyShape study);

    /// <summary>What the job will need on each silo. A job that needs more than there is will be refused.</summary>
    internal abstract JobPlan Plan(StudyShape study, Resources resources);

    internal abstract Task<object> RunBoxedAsync(IJob job);
}

/// <summary>An analysis that gives a <typeparamref name="TResult"/>.</summary>
public abstract record Analysis<TResult> : Analysis
    where TResult : class
{
    private protected Analysis() { }

    internal sealed override Type ResultType => typeof(TResult);

    /// <summary>
    /// Drives the job: hands out steps and puts their results together, but leaves all heavy work to them. After a
    /// crash it is run again from the top, so it must ask for the same stages in the same way each time.
    /// </summary>
    internal abstract Task<TResult> RunAsync(IJob job);

    internal sealed override async Task<object> RunBoxedAsync(IJob job) => await RunAsync(job);
}
