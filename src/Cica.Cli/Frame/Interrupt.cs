using System.Runtime.InteropServices;

namespace Cica.Cli;

/// <summary>Ctrl-C and SIGTERM. Either gives the command a short while to put its things in order.</summary>
internal sealed class Interrupt : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly TaskCompletionSource _graceEnded = new();
    private readonly PosixSignalRegistration[] _signals;

    public Interrupt() =>
        _signals = [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
        ];

    public CancellationToken Token => _source.Token;

    /// <summary>Whether the signal was SIGTERM.</summary>
    public bool IsTermination { get; private set; }

    public TimeSpan Grace { get; set; } = TimeSpan.FromSeconds(1.5);

    /// <summary>Completes when an interrupted command has had its time.</summary>
    public Task GraceEnded => _graceEnded.Task;

    public void Dispose()
    {
        Array.ForEach(_signals, signal => signal.Dispose());
        _source.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = true;
        if (!_source.IsCancellationRequested)
        {
            IsTermination = signal.Signal == PosixSignal.SIGTERM;
            _ = CancelAsync();
        }
    }

    private async Task CancelAsync()
    {
        _ = _source.CancelAsync();
        await Task.Delay(Grace);
        _graceEnded.TrySetResult();
    }
}
