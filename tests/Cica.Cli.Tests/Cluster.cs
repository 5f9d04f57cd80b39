using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;

namespace Cica.Cli.Tests;

/// <summary>A process that a test started, and what it has printed.</summary>
internal sealed class Server : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _log = new();
    private bool _isLogShown;

    public Server(Process process)
    {
        _process = process;
        process.OutputDataReceived += Append;
        process.ErrorDataReceived += Append;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public bool IsAlive => !_process.HasExited;

    public string Log
    {
        get
        {
            lock (_log)
            {
                return _log.ToString();
            }
        }
    }

    public Server Await(string text)
    {
        Programs.Until(() => Log.Contains(text, StringComparison.Ordinal) || !IsAlive, text);
        Assert.True(IsAlive, Log);
        return this;
    }

    /// <summary>Sends a signal, such as TERM, and gives the exit code.</summary>
    public int Signal(string name)
    {
        Programs.Run("sh", "-c", $"kill -{name} {_process.Id}");
        Programs.Until(() => !IsAlive, "the process to end");
        _process.WaitForExit();
        return _process.ExitCode;
    }

    /// <summary>As kill -9 does. A test that fails shows the log.</summary>
    public void Dispose()
    {
        bool wasAlive = IsAlive;
        _process.Kill();
        _process.WaitForExit();
        if (!_isLogShown)
        {
            _isLogShown = true;
            string end = wasAlive ? $"killed at {DateTime.Now:HH:mm:ss}" : $"had exited with {_process.ExitCode}";
            TestContext.Current.TestOutputHelper?.WriteLine($"Process {_process.Id}, {end}:\n{Log}");
        }
    }

    private void Append(object sender, DataReceivedEventArgs line)
    {
        lock (_log)
        {
            _log.AppendLine(line.Data);
        }
    }
}

/// <summary>Redis and one-thread silos as real processes on loopback.</summary>
internal sealed class Cluster : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly int _redisPort = FreePort();
    private readonly List<(int Silo, int Gateway)> _ports = [(FreePort(), FreePort())];
    private Server _redis;

    public Cluster(int silos, bool redis = true, string memory = "2G")
    {
        _redis = redis ? StartRedis() : null;
        Config = _folder.Write(
            "cluster.json",
            JsonSerializer.Serialize(
                new
                {
                    Redis = redis ? $"127.0.0.1:{_redisPort}" : null,
                    SiloPort = _ports[0].Silo,
                    GatewayPort = _ports[0].Gateway,
                    Store = "store",
                    Threads = 1,
                    Memory = memory,
                    ProbeSeconds = 2,
                }
            )
        );
        Start([.. Enumerable.Range(0, silos)]);
    }

    public string Config { get; }

    public string Store => _folder["store"];

    public Dictionary<int, Server> Silos { get; } = [];

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public string AddressOf(int silo) => $"127.0.0.1:{_ports[silo].Silo}";

    /// <summary>Starts these silos, each on the ports that it had before if it has run.</summary>
    public void Start(params int[] silos)
    {
        foreach (int silo in silos)
        {
            _ports.AddRange(silo < _ports.Count ? [] : [(FreePort(), FreePort())]);
            Silos[silo] = new Server(
                Tool.Start(
                    ["silo", "--config", Config],
                    ("CICA_SiloPort", $"{_ports[silo].Silo}"),
                    ("CICA_GatewayPort", $"{_ports[silo].Gateway}")
                )
            );
        }

        Array.ForEach(silos, silo => Silos[silo].Await("is ready"));
    }

    public void StopRedis() => _redis.Dispose();

    public void RestartRedis()
    {
        StopRedis();
        Thread.Sleep(1000);
        _redis = StartRedis();
    }

    /// <summary>Sends Redis a command, and gives its answer.</summary>
    public string Redis(params string[] command)
    {
        using var client = Tool.StartProgram([
            Programs.Require("redis-cli"),
            "-h",
            "127.0.0.1",
            "-p",
            $"{_redisPort}",
            .. command,
        ]);
        return client.Finish().Succeeded().Output;
    }

    public void Dispose()
    {
        Silos.Values.ToList().ForEach(silo => silo.Dispose());
        _redis?.Dispose();
        _folder.Dispose();
    }

    private Server StartRedis() =>
        new Server(
            Tool.StartProgram([
                Programs.Require("redis-server"),
                "--bind",
                "127.0.0.1",
                "--port",
                $"{_redisPort}",
                "--dir",
                _folder.Root,
                "--appendonly",
                "yes",
                "--appendfsync",
                "always",
            ])
        ).Await("Ready to accept");
}
