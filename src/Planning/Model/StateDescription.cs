namespace CoGNeRe.Planning;

/// <summary>A state in the problem's own words.</summary>
public abstract class StateDescription
{
    private protected StateDescription()
    {
    }
}
