namespace PixelBridge.Output.Colors;

/// <summary>The settings of an output that change its colours or limit its current.</summary>
internal sealed record ColorSettings
{
    public double Gamma { get; init; } = 1;

    /// <summary>The brightness, as a fraction from 0 to 1.</summary>
    public double Brightness { get; init; } = 1;

    /// <summary>The white balance, as a fraction from 0 to 1 for each colour.</summary>
    public PerColor Balance { get; init; } = PerColor.All(1);

    public bool Dither { get; init; }

    public double? MaxMilliamps { get; init; }

    /// <summary>What each colour of one pixel draws at full level, if the config says.</summary>
    public PerColor? MilliampsPerChannel { get; init; }

    /// <summary>The model that the config chooses, if any. Without one the sum is used, because it never counts too little.</summary>
    public CurrentModel? CurrentModel { get; init; }
}
