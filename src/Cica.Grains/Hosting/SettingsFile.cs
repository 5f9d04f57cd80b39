namespace Cica.Grains;

/// <summary>
/// The settings of a configuration file, as they are bound. Numbers stay text, so that <see cref="FleetSettings"/> can
/// quote a wrong one and say what would be right.
/// </summary>
internal sealed class SettingsFile
{
    public string? ClusterId { get; init; }

    public string? Redis { get; init; }

    public string? Address { get; init; }

    public string? SiloPort { get; init; }

    public string? GatewayPort { get; init; }

    public string? Store { get; init; }

    public TlsFiles? Tls { get; init; }

    public string? AllowUnencrypted { get; init; }

    public string? Threads { get; init; }

    public string? Memory { get; init; }

    public string? ProbeSeconds { get; init; }
}

/// <summary>The PEM files of the <c>Tls</c> section.</summary>
internal sealed class TlsFiles
{
    public string? Certificate { get; init; }

    public string? Key { get; init; }

    public string? Authority { get; init; }
}
