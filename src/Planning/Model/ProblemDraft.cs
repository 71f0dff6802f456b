namespace CoGNeRe.Planning.Model;

/// <summary>A field or file of a form.</summary>
/// <param name="Field">The form's field.</param>
/// <param name="FileName">The file's name, or null if the part is no file.</param>
/// <param name="Utf8">The content, decoded and cleaned.</param>
/// <param name="AsSent">The content as it came.</param>
internal sealed record FormPart(string Field, string? FileName, ReadOnlyMemory<byte> Utf8, ReadOnlyMemory<byte> AsSent)
{
    /// <summary>What messages call the part.</summary>
    public string Source => FileName is { Length: > 0 } name ? name : Field;

    public string PlainText => System.Text.Encoding.UTF8.GetString(Utf8.Span).Trim();
}

/// <summary>What the parts of a request have said so far of one kind of problem. They come in any order.</summary>
internal abstract class ProblemDraft
{
    /// <summary>What has been sent, to complete "this is …". Null while nothing of this kind has.</summary>
    public abstract string? Description { get; }

    /// <summary>Reads the value of <see cref="IProblemKind.Field"/>.</summary>
    public abstract void Read(ref JsonCursor json);

    /// <summary>Takes one of <see cref="IProblemKind.FormFields"/>, or a file whose content is of this kind.</summary>
    public virtual bool TryTake(FormPart part) => false;

    /// <summary>Takes over what was sent for another kind, if this kind is built on that one.</summary>
    public virtual bool TryAbsorb(ProblemDraft other) => false;

    /// <summary>Called where the problem is of another kind, described by <paramref name="actual"/>.</summary>
    /// <exception cref="InputException">One of this kind's form fields was sent.</exception>
    public virtual void RefuseStrayFields(string actual)
    {
    }

    /// <param name="costs">The request's <c>costs</c> option.</param>
    /// <param name="label">The form's <c>name</c>, if it has one.</param>
    public abstract Problem Finish(CostMode costs, string? label);

    /// <summary>For a kind whose actions always cost what is given.</summary>
    protected void RefuseUnitCosts(CostMode costs)
    {
        if (costs == CostMode.Unit)
        {
            throw new InputException(
                $"options.costs: 'unit' applies only to PPDDL. In {Description}, actions cost what is given.");
        }
    }
}
