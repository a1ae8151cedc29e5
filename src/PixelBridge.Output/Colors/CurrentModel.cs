namespace PixelBridge.Output.Colors;

/// <summary>How a pixel's current follows from its colours.</summary>
internal enum CurrentModel
{
    /// <summary>Each LED has a current of its own, and the pixel draws their sum.</summary>
    Sum,

    /// <summary>The LEDs are in series, as a WS2815's are, so the pixel draws only what its most demanding colour does.</summary>
    Brightest,
}
