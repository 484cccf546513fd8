// Written by `npm run bench -- scaling`, from real runs on Tatoeba. Don't edit it.
export const record = (): object => ({
  runs: [
    {
      sizes: { embedDim: 16, hiddenDim: 64, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 8000,
      loss: 4.387894794582784,
    },
    {
      sizes: { embedDim: 16, hiddenDim: 64, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 16000,
      loss: 3.8645162973418246,
    },
    {
      sizes: { embedDim: 16, hiddenDim: 64, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 32000,
      loss: 3.5097975417949248,
    },
    {
      sizes: { embedDim: 16, hiddenDim: 64, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 64000,
      loss: 3.2723159012063854,
    },
    {
      sizes: { embedDim: 24, hiddenDim: 96, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 8000,
      loss: 4.004418583533695,
    },
    {
      sizes: { embedDim: 24, hiddenDim: 96, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 16000,
      loss: 3.483078685394331,
    },
    {
      sizes: { embedDim: 24, hiddenDim: 96, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 32000,
      loss: 3.0982966312429787,
    },
    {
      sizes: { embedDim: 24, hiddenDim: 96, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 64000,
      loss: 2.811219321964122,
    },
    {
      sizes: { embedDim: 32, hiddenDim: 128, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 8000,
      loss: 3.7685552635074457,
    },
    {
      sizes: { embedDim: 32, hiddenDim: 128, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 16000,
      loss: 3.2702899321086214,
    },
    {
      sizes: { embedDim: 32, hiddenDim: 128, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 32000,
      loss: 2.8357893817176563,
    },
    {
      sizes: { embedDim: 32, hiddenDim: 128, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 64000,
      loss: 2.544342288721761,
    },
    {
      sizes: { embedDim: 48, hiddenDim: 192, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 8000,
      loss: 3.442401740492114,
    },
    {
      sizes: { embedDim: 48, hiddenDim: 192, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 16000,
      loss: 2.9512678735463416,
    },
    {
      sizes: { embedDim: 48, hiddenDim: 192, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 32000,
      loss: 2.5165746907027167,
    },
    {
      sizes: { embedDim: 48, hiddenDim: 192, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 64000,
      loss: 2.2126543707469586,
    },
    {
      sizes: { embedDim: 96, hiddenDim: 384, vocabSize: 1000, heads: 2, encoderLayers: 2, decoderLayers: 2 },
      pairs: 128000,
      loss: 1.5083804358595438,
    },
  ],
  lengths: { source: 15.07588465286086, target: 12.836254424806048 },
});
