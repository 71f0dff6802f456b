using System.Collections.Concurrent;
using PuppeteerSharp;

namespace CoGNeRe.Api.Tests;

[CollectionDefinition(nameof(Chromium))]
public sealed class SharedChromium : ICollectionFixture<Chromium>;

/// <summary>One headless browser for all tests. COGNERE_BROWSER names it if it is not on the PATH.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome", "chrome"];

    private IBrowser? browser;

    public async Task InitializeAsync()
    {
        string? path = Environment.GetEnvironmentVariable("COGNERE_BROWSER")
            ?? Names.Select(name => Machine.Find(name)).FirstOrDefault(found => found is not null);
        if (path is null)
            return;
        string[] quiet = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update",
            "--no-proxy-server"];
        // Chromium does not start as root with its sandbox on.
        string[] args = Environment.IsPrivilegedProcess ? [.. quiet, "--no-sandbox"] : quiet;
        browser = await Puppeteer.LaunchAsync(
            new() { ExecutablePath = path, Args = args, Timeout = (int)Machine.Patience.TotalMilliseconds });
    }

    public async Task DisposeAsync()
    {
        if (browser is not null)
            await browser.DisposeAsync();
    }

    public async Task<Tab> OpenAsync(Uri address, int width = 1360)
    {
        Skip.If(browser is null, "No Chromium was found: install it, or set COGNERE_BROWSER to its path.");
        var tab = new Tab(await browser.NewPageAsync(), address);
        await tab.Page.SetViewportAsync(new() { Width = width, Height = 900 });
        await tab.Page.GoToAsync(address.ToString(), (int)Machine.Patience.TotalMilliseconds);
        return tab;
    }
}

/// <summary>A page that must raise no script error and ask nothing of any other origin.</summary>
public sealed class Tab : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> faults = new();

    public Tab(IPage page, Uri address)
    {
        Page = page;
        page.DefaultTimeout = (int)Machine.Patience.TotalMilliseconds;
        page.PageError += (_, error) => faults.Enqueue(error.Message);
        page.Console += (_, line) =>
            Report(line.Message.Text, line.Message.Text.Contains("Content Security Policy", StringComparison.Ordinal));
        page.Request += (_, sent) => Report(
            sent.Request.Url, sent.Request.Url.StartsWith("http", StringComparison.Ordinal)
                && new Uri(sent.Request.Url).Authority != address.Authority);
    }

    public IPage Page { get; }

    public Task<string> TextAsync(string selector) =>
        Page.EvaluateFunctionAsync<string>("s => [...document.querySelectorAll(s)].map(e => e.textContent).join('|')", selector);

    /// <summary>Waits until a visible element has the text.</summary>
    public async Task SeeAsync(string selector, string text = "")
    {
        const string Shows =
            "(s, t) => [...document.querySelectorAll(s)].some(e => e.checkVisibility() && e.textContent.includes(t))";
        try
        {
            await Machine.UntilAsync(() => Page.EvaluateFunctionAsync<bool>(Shows, selector, text), $"{selector} shows '{text}'");
        }
        catch (TimeoutException late)
        {
            Assert.Fail($"{late.Message} It has '{await TextAsync(selector)}'. {string.Join('\n', faults)}");
        }
    }

    /// <summary>
    /// Works a control by keyboard. A click goes to where the control was a moment before, and a running job's picture moves what
    /// lies below it by hundreds of pixels.
    /// </summary>
    public async Task PressAsync(string selector)
    {
        await Page.FocusAsync(selector);
        await Page.Keyboard.PressAsync("Enter");
    }

    public Task DropAsync(string name, string text) => Page.EvaluateFunctionAsync(
        """
        (name, text) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([text], name));
          document.getElementById('drop').dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
        }
        """,
        name,
        text);

    /// <summary>Gives a field a value, as typing it and leaving the field would.</summary>
    public Task FillAsync(string selector, string value) => Page.EvaluateFunctionAsync(
        "(s, value) => Object.assign(document.querySelector(s), { value }).dispatchEvent(new Event('change', { bubbles: true }))",
        selector,
        value);

    /// <summary>Saves a picture if COGNERE_SCREENSHOTS names a folder.</summary>
    public async Task PhotographAsync(string name)
    {
        if (Environment.GetEnvironmentVariable("COGNERE_SCREENSHOTS") is { } folder)
            await Page.ScreenshotAsync(Path.Combine(folder, name + ".png"), new() { FullPage = true });
    }

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(faults);
    }

    private void Report(string text, bool isFault)
    {
        if (isFault)
            faults.Enqueue(text);
    }
}
