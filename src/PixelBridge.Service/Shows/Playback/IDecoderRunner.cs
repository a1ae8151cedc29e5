namespace PixelBridge.Service.Shows.Playback;

/// <summary>Runs one player's decoders. The service gives each a thread, and a test steps them by hand.</summary>
internal interface IDecoderRunner
{
    /// <summary>Calls the decoder's FillQueue until it is cancelled, and then disposes of it.</summary>
    /// <returns>An action that has FillQueue called again soon. It never waits.</returns>
    Action Start(ShowDecoder decoder);
}
