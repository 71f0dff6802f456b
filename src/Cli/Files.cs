using static CoGNeRe.Planning.Input.NearestNames;

namespace CoGNeRe.Cli;

/// <summary>Opens the files that the user names, with messages that say which one was at fault.</summary>
internal static class Files
{
    /// <summary>The name that stands for standard input.</summary>
    public const string Standard = "-";

    /// <summary>A file as a part of a request. The reader tells PPDDL, JSON and maps apart by their content.</summary>
    public static RequestPart Read(string path)
    {
        if (path == Standard)
        {
            using var input = Console.OpenStandardInput();
            using var content = new MemoryStream();
            input.CopyTo(content);
            return new("problem", "standard input", content.ToArray());
        }
        // The parser takes any word that it does not know for a file.
        if (path.StartsWith('-') && !File.Exists(path))
            throw new InputException($"Unknown option {Quote(path)}.{SettingFlags.Suggest(path)} --help lists the options.");
        return new("problem", path, Guard("read", path, () => File.ReadAllBytes(path)));
    }

    /// <summary>Opens a file for writing without emptying it.</summary>
    public static FileStream OpenForWriting(string path) =>
        Guard("write", path, () => new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read));

    /// <summary>Whether two paths lead to one existing file, through any symbolic link to it.</summary>
    public static bool AreSame(string a, string b) => File.Exists(a) && File.Exists(b) && Resolve(a) == Resolve(b);

    public static void CreateFolder(string path)
    {
        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception error) when (IsAboutPath(error))
        {
            throw new InputException($"Cannot make the folder '{path}': {error.Message}");
        }
    }

    private static string Resolve(string path) =>
        new FileInfo(path).ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? Path.GetFullPath(path);

    private static bool IsAboutPath(Exception error) => error is IOException or UnauthorizedAccessException or ArgumentException;

    private static T Guard<T>(string verb, string path, Func<T> open)
    {
        try
        {
            return open();
        }
        catch (Exception error) when (IsAboutPath(error))
        {
            string cause = error switch
            {
                _ when Directory.Exists(path) => "it is a folder.",
                FileNotFoundException => "there is no such file.",
                DirectoryNotFoundException => "there is no such folder.",
                _ => error.Message,
            };
            throw new InputException($"Cannot {verb} '{path}': {cause}");
        }
    }
}
