using Cica.Methods;

namespace Cica.Contracts;

/// <summary>The file that <see cref="ICoordinatorGrain.ReadResultAsync"/> hands out.</summary>
public static class ResultFile
{
    internal static readonly StoredFormat Format = new("cica-job-result", 1, "'cica jobs retry' computes it again.");

    /// <summary>Reads a whole result file from a seekable stream.</summary>
    /// <typeparam name="TResult">The result type of the job's analysis.</typeparam>
    public static TResult Read<TResult>(Stream stream)
        where TResult : class => (TResult)Format.Read(stream, typeof(TResult), "The job's result");
}
