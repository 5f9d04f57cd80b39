using Cica.Methods;

namespace Cica.Contracts;

/// <summary>An analysis, and the stored study to run it on.</summary>
[GenerateSerializer, Immutable, Alias("cica.job-request")]
public sealed class JobRequest
{
    private static readonly StoredFormat Format = new(
        "cica-analysis",
        1,
        "Run the same version of cica on the client and the silos."
    );

    [NonSerialized]
    private Analysis? _analysis;

    [NonSerialized]
    private byte[]? _packed;

    /// <summary>Creates a request.</summary>
    public JobRequest(StoredStudy study, Analysis analysis)
    {
        ArgumentNullException.ThrowIfNull(study);
        ArgumentNullException.ThrowIfNull(analysis);
        (Study, _analysis) = (study, analysis);
    }

    /// <summary>The study.</summary>
    [Id(0)]
    public StoredStudy Study { get; }

    /// <summary>The method and its options.</summary>
    /// <exception cref="InputException">The request came from a version of cica whose analysis this one lacks.</exception>
    public Analysis Analysis =>
        _analysis ??= (Analysis)Format.Read(new MemoryStream(Packed), typeof(Analysis), "The request");

    /// <summary>Analyses know nothing of Orleans, so they travel in their stored form. It is made only if they do travel.</summary>
    [Id(1)]
    internal byte[] Packed
    {
        get => _packed ??= Pack();
        set => _packed = value;
    }

    private byte[] Pack()
    {
        using var stream = new MemoryStream();
        Format.Write(stream, Analysis, typeof(Analysis));
        return stream.ToArray();
    }
}
