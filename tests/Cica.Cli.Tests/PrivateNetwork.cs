namespace Cica.Cli.Tests;

/// <summary>Network namespaces of the test's own, joined by a bridge in one more. Nothing leads out of them.</summary>
internal sealed class PrivateNetwork : IDisposable
{
    private readonly string _hub = $"cica-{Guid.NewGuid():N}"[..13];
    private readonly int _hosts;

    public PrivateNetwork(int hosts)
    {
        _hosts = hosts;
        Ip($"netns add {_hub}", $"-n {_hub} link add hub type bridge", $"-n {_hub} link set hub up");
        for (int host = 0; host < hosts; host++)
        {
            string name = Name(host);
            Ip(
                $"netns add {name}",
                $"-n {_hub} link add port{host} type veth peer name eth0 netns {name}",
                $"-n {_hub} link set port{host} master hub up",
                $"-n {name} address add {Address(host)}/24 dev eth0",
                $"-n {name} link set eth0 up",
                $"-n {name} link set lo up"
            );
        }
    }

    public static string Address(int host) => $"10.77.0.{host + 1}";

    public string[] On(int host, string[] line) => [Programs.Require("ip"), "netns", "exec", Name(host), .. line];

    public void Dispose() =>
        Ip([.. Enumerable.Range(0, _hosts).Select(Name).Append(_hub).Select(name => $"netns delete {name}")]);

    private static void Ip(params string[] commands) =>
        Array.ForEach(commands, command => Programs.Run("ip", command.Split(' ')));

    private string Name(int host) => $"{_hub}-{host}";
}
