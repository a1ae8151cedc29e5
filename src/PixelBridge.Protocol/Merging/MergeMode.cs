namespace PixelBridge.Protocol.Merging;

internal enum MergeMode
{
    /// <summary>Among equal priorities, the highest level wins.</summary>
    Htp,

    /// <summary>Among equal priorities, the level that changed last wins. Two desks that both keep sending do not flicker.</summary>
    Ltp,
}
