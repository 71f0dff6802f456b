namespace CoGNeRe.Cli;

/// <summary>
/// A file that is opened before the work that fills it, so that a bad path is refused at once. If nothing is written, an
/// earlier file is left as it was and a new one is removed.
/// </summary>
internal sealed class OutputFile(string path) : IDisposable
{
    private readonly bool isNew = !Path.Exists(path);
    private readonly FileStream file = Files.OpenForWriting(path);

    /// <summary>Replaces the file's content.</summary>
    public void Write(Action<Stream> write)
    {
        write(file);
        file.Flush();
        if (file.CanSeek && file.Length > file.Position)
            file.SetLength(file.Position);
    }

    public void Dispose()
    {
        bool isUnused = isNew && file.CanSeek && file.Position == 0;
        file.Dispose();
        if (isUnused)
            File.Delete(path);
    }
}
