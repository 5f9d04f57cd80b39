using System.Net;
using Cica.Methods;
using Microsoft.Extensions.Configuration;

namespace Cica.Grains;

/// <summary>The file that serves both <c>cica silo --config</c> and <c>--connect</c>. CICA_ variables override it.</summary>
internal sealed class ClusterSettings
{
    private static readonly string[] Keys =
    [
        "ClusterId",
        "Redis",
        "Address",
        "SiloPort",
        "GatewayPort",
        "Store",
        "Tls",
        "AllowUnencrypted",
        "Threads",
        "Memory",
        "ProbeSeconds",
        "Logging",
    ];

    private readonly IConfiguration _values;

    private ClusterSettings(string path, IConfiguration values)
    {
        (Path, _values) = (path, values);
        ClusterId = Text("ClusterId") ?? "cica";
        Redis = Text("Redis");
        Address = Text("Address") is { } address ? Resolve(address) : IPAddress.Loopback;
        (SiloPort, GatewayPort) = (
            Number("SiloPort", ushort.MaxValue) ?? 11111,
            Number("GatewayPort", ushort.MaxValue) ?? 30000
        );
        Tls = values.GetSection("Tls").GetChildren().Any() ? MutualTls.Load(this) : null;
        if (SiloPort == GatewayPort)
        {
            throw Bad("GatewayPort", "is the same as SiloPort. Give two different ports");
        }
    }

    public string Path { get; }

    public string ClusterId { get; }

    /// <summary>A StackExchange.Redis connection string; null for a single silo.</summary>
    public string? Redis { get; }

    public IPAddress Address { get; }

    public int SiloPort { get; }

    public int GatewayPort { get; }

    public MutualTls? Tls { get; }

    public IConfiguration Logging => _values.GetSection("Logging");

    /// <summary>How long a silo waits for another's answer to a probe. Less finds a dead one sooner, and may evict a busy one.</summary>
    public int? ProbeSeconds => Number("ProbeSeconds", 600);

    public string Store => FullPath("Store") ?? throw Bad("Store", "is missing. Name a folder that every silo sees");

    public ComputeOptions Compute =>
        ComputeOptions.OrDefaults(
            Number("Threads", 65536),
            Text("Memory") is { } memory ? ByteSize.Parse(memory, $"{Path}: Memory") : null
        );

    public static ClusterSettings Load(string path)
    {
        IConfiguration file;
        try
        {
            using var stream = File.OpenRead(path);
            file = new ConfigurationBuilder().AddJsonStream(stream).Build();
        }
        catch (Exception exception)
            when (exception
                    is IOException
                        or UnauthorizedAccessException
                        or FormatException
                        or System.Text.Json.JsonException
                        or ArgumentException
            )
        {
            throw new InputException(
                $"{path}: the configuration cannot be read ({exception.Message.TrimEnd('.')}). It must be a JSON file like those in silo-config.",
                exception
            );
        }

        // A mistyped Tls would otherwise turn encryption off in silence.
        return
            file.GetChildren().FirstOrDefault(entry => !Keys.Contains(entry.Key, StringComparer.OrdinalIgnoreCase))
                is { } unknown
            ? throw new InputException(
                $"{path}: '{unknown.Key}' is not a setting. The settings are {string.Join(", ", Keys)}."
            )
            : new ClusterSettings(
                path,
                new ConfigurationBuilder().AddConfiguration(file).AddEnvironmentVariables("CICA_").Build()
            );
    }

    /// <summary>Whoever reaches a silo can run jobs and read studies, so only loopback goes without TLS unasked.</summary>
    public void ThrowIfExposed()
    {
        if (
            !IPAddress.IsLoopback(Address)
            && Tls is null
            && !"true".Equals(Text("AllowUnencrypted"), StringComparison.OrdinalIgnoreCase)
        )
        {
            throw Bad(
                "Address",
                $"is {Address}, which others can reach, but Tls is not set. Set Tls, or on a network that you trust, \"AllowUnencrypted\": true"
            );
        }
    }

    /// <summary>A path, which starts from the file's own folder if it is relative.</summary>
    public string? FullPath(string key) =>
        Text(key) is { } path
            ? System.IO.Path.GetFullPath(path, System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(Path))!)
            : null;

    public InputException Bad(string key, string problem, Exception? inner = null) =>
        new($"{Path}: {key} {problem}.", inner);

    private string? Text(string key) => string.IsNullOrWhiteSpace(_values[key]) ? null : _values[key];

    private int? Number(string key, int most) =>
        Text(key) is not { } text ? null
        : int.TryParse(text, out int value) && value >= 1 && value <= most ? value
        : throw Bad(key, $"is '{text}', but must be a whole number from 1 to {most}");

    private IPAddress Resolve(string text)
    {
        try
        {
            var address = IPAddress.TryParse(text, out var parsed)
                ? parsed
                : Dns.GetHostAddresses(text, System.Net.Sockets.AddressFamily.InterNetwork)[0];
            return address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any)
                ? throw Bad(
                    "Address",
                    $"is {text}, but other silos need the one address at which they reach this machine. Give that"
                )
                : address;
        }
        catch (Exception exception)
            when (exception is System.Net.Sockets.SocketException or ArgumentException or IndexOutOfRangeException)
        {
            throw Bad(
                "Address",
                $"is '{text}', which is no IP address or known host. Give this machine's address",
                exception
            );
        }
    }
}
