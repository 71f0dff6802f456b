namespace CoGNeRe.Support;

/// <summary>Where tests find the checkout, and the public problems and maps that are not part of it.</summary>
internal static class Folders
{
    public const string NoCorpus = "The public corpus is absent: set COGNERE_CORPUS to the folder that holds ppddl/ and maps/.";

    public static string Repository { get; } = FindRepository();

    public static string Corpus { get; } =
        Environment.GetEnvironmentVariable("COGNERE_CORPUS") ?? Path.GetFullPath(Path.Combine(Repository, "..", "shared"));

    public static bool HasCorpus => Directory.Exists(Path.Combine(Corpus, "ppddl"));

    public static string Ppddl(string relativePath) => Path.Combine(Corpus, "ppddl", relativePath);

    public static string Example(string relativePath) => Path.Combine(Repository, "examples", relativePath);

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "CoGNeRe.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run outside a checkout.");
        return folder.FullName;
    }
}
