namespace CoGNeRe.Planning;

/// <summary>The text of one input file.</summary>
/// <param name="Name">What error messages call the file.</param>
/// <param name="Text">Its content.</param>
public sealed record SourceText(string Name, string Text)
{
    /// <summary>Decodes a file saved as UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a byte-order mark.</summary>
    /// <param name="name">What error messages call the file.</param>
    /// <param name="bytes">Its content.</param>
    /// <exception cref="InputException">The file is not text.</exception>
    public static SourceText Decode(string name, ReadOnlySpan<byte> bytes) => new(name, TextDecoder.Decode(bytes, name));
}
