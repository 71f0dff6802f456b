namespace CoGNeRe.Api.Tests;

/// <summary>Where the record of what users depend on is kept, and whether this run is to write it anew.</summary>
public static class Guards
{
    public static string Folder { get; } = Path.Combine(Folders.Repository, "tests", "Api.Tests", "Guards");

    public static bool Updating { get; } = Environment.GetEnvironmentVariable("COGNERE_UPDATE_GUARDS") == "1";
}
