namespace CoGNeRe.Rig;

/// <summary>
/// Runs tests/Clients: a client generated from the OpenAPI document, and an EventSource that is cut off midway.
/// </summary>
public static class StandardClients
{
    public const string Missing = "The standard clients are not installed: run `npm ci --prefix tests/Clients`.";

    public static bool AreInstalled(string repository) =>
        Machine.Find("node") is not null && Directory.Exists(Path.Combine(repository, "tests", "Clients", "node_modules"));

    /// <summary>Returns what they printed. Throws if a check fails.</summary>
    public static Task<string> RunAsync(string repository, Uri service) =>
        Machine.RunAsync(new("node", [Path.Combine(repository, "tests", "Clients", "run.js"), service.ToString()]));
}
