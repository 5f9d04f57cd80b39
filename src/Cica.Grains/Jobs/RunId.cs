using Cica.Methods;

namespace Cica.Grains;

/// <summary>
/// Names one run of a job, as <c>JOB@RANDOM@VERSION</c>. Workspaces and their grains belong to a run, so a job that is
/// resumed or tried again meets nothing that went wrong in the run before.
/// </summary>
internal static class RunId
{
    private const char Separator = '@';

    public static string New(string job) => string.Join(Separator, job, $"{Random.Shared.Next():x8}", Product.Version);

    public static string JobOf(string run) => run.Split(Separator)[0];

    /// <summary>The version of cica that drives the run.</summary>
    public static string VersionOf(string run) => run.Split(Separator)[^1];
}
