using System.Diagnostics;
using Spectre.Console;

namespace Cica.Cli;

/// <summary>A bar with the time left, redrawn in place on a terminal; in a log, a plain line now and then.</summary>
internal sealed class ProgressLine(TextWriter writer, bool live)
{
    private const int BarWidth = 24;

    private static readonly TimeSpan Redraw = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan EstimateAfter = TimeSpan.FromSeconds(0.5);

    private readonly Lock _lock = new();
    private (string Name, long Began, double DoneThen) _stage = ("", 0, 0);
    private long _shown = Stopwatch.GetTimestamp();
    private Bar? _bar;

    public static string Duration(double seconds) =>
        seconds switch
        {
            < 90 => $"{Math.Ceiling(seconds):0} s",
            < 5400 => $"{seconds / 60:0} min",
            _ => $"{seconds / 3600:0.#} h",
        };

    public void Show(string stage, double done)
    {
        lock (_lock)
        {
            if (stage != _stage.Name || done < _stage.DoneThen)
            {
                _stage = (stage, Stopwatch.GetTimestamp(), done);
            }

            if (Stopwatch.GetElapsedTime(_shown) < (live ? Redraw : LogInterval))
            {
                return;
            }

            _shown = Stopwatch.GetTimestamp();
            var spent = Stopwatch.GetElapsedTime(_stage.Began);
            string text =
                $"{stage} {100 * done:0}%"
                + (
                    spent > EstimateAfter && done > _stage.DoneThen && done < 1
                        ? $", about {Duration(spent.TotalSeconds * (1 - done) / (done - _stage.DoneThen))} left in this step"
                        : ""
                );
            if (live)
            {
                (_bar ??= new Bar(writer)).Draw(done, text);
            }
            else
            {
                writer.WriteLine(text);
            }
        }
    }

    public void Clear()
    {
        lock (_lock)
        {
            _bar?.Erase();
        }
    }

    /// <summary>A class of its own, so that a run with no terminal never loads Spectre.Console.</summary>
    private sealed class Bar(TextWriter writer)
    {
        private readonly IAnsiConsole _console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(writer) });
        private int _length;

        public void Draw(double done, string text)
        {
            int filled = (int)Math.Round(done * BarWidth),
                room = Math.Max(0, _console.Profile.Width - BarWidth - 2);
            (char full, char empty) = _console.Profile.Capabilities.Unicode ? ('━', '─') : ('#', '-');
            string words = text[..Math.Min(text.Length, room)].PadRight(Math.Clamp(_length - BarWidth - 1, 0, room));
            writer.Write('\r');
            _console.Markup(
                $"[blue]{new string(full, filled)}[/][grey]{new string(empty, BarWidth - filled)}[/] {words.EscapeMarkup()}"
            );
            _length = BarWidth + 1 + words.Length;
        }

        public void Erase()
        {
            writer.Write(_length > 0 ? $"\r{new string(' ', _length)}\r" : "");
            _length = 0;
        }
    }
}
