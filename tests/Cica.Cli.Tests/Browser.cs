using Microsoft.Playwright;

namespace Cica.Cli.Tests;

/// <summary>A report in the system's Chromium. Closing it fails the test if the page logged an error or used the network.</summary>
internal sealed class Browser(IPlaywright playwright, IBrowser browser, IPage page) : IAsyncDisposable
{
    private readonly List<string> _faults = [];

    public IPage Page => page;

    public static async Task<Browser> OpenAsync(string report, int width = 1200)
    {
        string chromium = Programs.Require("chromium", "chromium-browser", "google-chrome");
        var playwright = await Playwright.CreateAsync();
        var browser = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = chromium, Args = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"] }
        );
        var opened = new Browser(
            playwright,
            browser,
            await browser.NewPageAsync(
                new()
                {
                    ViewportSize = new() { Width = width, Height = 900 },
                    Offline = true,
                }
            )
        );
        opened.Page.SetDefaultTimeout(60_000);
        opened.Page.PageError += (_, error) => opened._faults.Add(error);
        opened.Page.Console += (_, message) => opened._faults.AddRange(message.Type == "error" ? [message.Text] : []);
        opened.Page.Request += (_, request) =>
            opened._faults.AddRange(request.Url.Split(':')[0] is "file" or "data" or "blob" ? [] : [request.Url]);
        await opened.Page.GotoAsync(new Uri(report).AbsoluteUri);
        Assert.True(opened._faults.Count == 0, string.Join('\n', opened._faults));
        await opened.DrawnAsync();
        return opened;
    }

    public Task DrawnAsync() =>
        page.WaitForFunctionAsync(
            "[...document.querySelectorAll('.chart')].every(plot => plot.querySelector('.main-svg'))"
        );

    /// <summary>Picks an option with the keyboard, and tells whether the page then shows something else.</summary>
    public async Task<bool> ChoosingChangesAsync(string label)
    {
        const string Shown =
            "[...document.querySelectorAll('figcaption, figure p')].map(text => text.textContent).join()";
        string before = await page.EvaluateAsync<string>(Shown);
        await page.GetByLabel(label, new() { Exact = true }).First.PressAsync("ArrowDown");
        await DrawnAsync();
        return before != await page.EvaluateAsync<string>(Shown);
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
        Assert.True(_faults.Count == 0, string.Join('\n', _faults));
    }
}
