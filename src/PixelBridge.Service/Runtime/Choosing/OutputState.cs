namespace PixelBridge.Service.Runtime.Choosing;

/// <summary>What an output is doing. The API gives these names in kebab case, so none may be renamed.</summary>
internal enum OutputState
{
    /// <summary>No data has come yet.</summary>
    Waiting,

    /// <summary>It shows a console that is sending.</summary>
    Live,

    /// <summary>Data has stopped, and the last look is held.</summary>
    Holding,

    /// <summary>Data has stopped, and onLoss has acted.</summary>
    Lost,

    /// <summary>It shows a show.</summary>
    Playing,

    /// <summary>It shows a test pattern, or blinks for Art-Net's locate.</summary>
    Testing,

    /// <summary>Its device is failing, so nothing reaches the pixels whichever source is chosen.</summary>
    Fault,

    Blackout,
}
