namespace PixelBridge.Output.Colors;

/// <summary>A pixel's number of colours, given as a type argument so that the compiler treats it as a constant.</summary>
internal interface IColorCount
{
    static abstract int Count { get; }
}

internal readonly struct OneColor : IColorCount
{
    public static int Count => 1;
}

internal readonly struct ThreeColors : IColorCount
{
    public static int Count => 3;
}

internal readonly struct FourColors : IColorCount
{
    public static int Count => 4;
}

internal readonly struct FiveColors : IColorCount
{
    public static int Count => 5;
}
