# Where the workbook's pictures come from. Pretrained weights are listed in
# lib/iqabook/pretrained/weights.py, since the installed package needs them without a checkout.

# The default's photographs: files inside packages that the workbook installs anyway.
photographs:
  astronaut: {package: skimage, file: data/astronaut.png, credit: "NASA, public domain"}
  brick: {package: skimage, file: data/brick.png, credit: "CC0Textures, CC0"}
  camera: {package: skimage, file: data/camera.png, credit: "Lav Varshney, CC0"}
  cell: {package: skimage, file: data/cell.png, credit: "scikit-image, CC0"}
  chelsea: {package: skimage, file: data/chelsea.png, credit: "Stefan van der Walt, CC0"}
  china: {package: sklearn, file: datasets/images/china.jpg, credit: "danielbuechele, CC BY 2.0"}
  clock: {package: skimage, file: data/clock_motion.png, credit: "Stefan van der Walt, public domain"}
  coffee: {package: skimage, file: data/coffee.png, credit: "Rachel Michetti, CC0"}
  coins: {package: skimage, file: data/coins.png, credit: "scikit-image, no known restrictions"}
  flower: {package: sklearn, file: datasets/images/flower.jpg, credit: "vultilion on Flickr, CC BY 2.0"}
  grass: {package: skimage, file: data/grass.png, credit: "scikit-image, CC0"}
  gravel: {package: skimage, file: data/gravel.png, credit: "CC0Textures, CC0"}
  hubble: {package: skimage, file: data/hubble_deep_field.jpg, credit: "NASA, public domain"}
  ihc: {package: skimage, file: data/ihc.png, credit: "scikit-image, no known restrictions"}
  moon: {package: skimage, file: data/moon.png, credit: "scikit-image"}
  motorcycle: {package: skimage, file: data/motorcycle_left.png, credit: "Middlebury 2014 stereo set"}
  page: {package: skimage, file: data/page.png, credit: "scikit-image"}
  retina: {package: skimage, file: data/retina.jpg, credit: "scikit-image, CC0"}
  rocket: {package: skimage, file: data/rocket.jpg, credit: "SpaceX, public domain"}
  text: {package: skimage, file: data/text.png, credit: "scikit-image, public domain"}

# Rated datasets, by the name that `make DATASET=...` takes. No download below has been tried, and
# none has a known SHA-256: add `sha256:` to a file once you have taken one. `terms` is a reminder;
# what binds you stands on the dataset's page.
datasets:
  live:
    title: LIVE release 2
    citation: Sheikh, Sabir and Bovik, IEEE Transactions on Image Processing 15, 2006
    terms: Keep its copyright notice and cite it. The references may not be used outside it.
    page: https://live.ece.utexas.edu/research/quality/subjective.htm
    by_hand: >-
      Ask for the password on its page, and get https://utexas.box.com/v/databaserelease2 and
      https://live.ece.utexas.edu/research/quality/release2/dmos_realigned.mat.
  csiq:
    title: CSIQ
    citation: Larson and Chandler, Journal of Electronic Imaging 19, 2010
    terms: Cite it, and see its page before any use other than research.
    page: https://s2.smu.edu/~eclarson/csiq.html
    files:
      - address: https://s2.smu.edu/~eclarson/csiq/src_imgs.zip
      - address: https://s2.smu.edu/~eclarson/csiq/dst_imgs.zip
      - address: https://s2.smu.edu/~eclarson/csiq/csiq.DMOS.xlsx
  tid2013:
    title: TID2013
    citation: "Ponomarenko et al., Signal Processing: Image Communication 30, 2015"
    terms: Cite it, and see its page before any use other than research.
    page: https://www.ponomarenko.info/tid2013.htm
    files:
      - address: https://www.ponomarenko.info/tid2013/tid2013.rar
  kadid10k:
    title: KADID-10k
    citation: Lin, Hosu and Saupe, QoMEX, 2019
    terms: Cite it, and see its page before any use other than research.
    page: https://database.mmsp-kn.de/kadid-10k-database.html
    files:
      - address: https://datasets.vqa.mmsp-kn.de/archives/kadid10k.zip
  koniq10k:
    title: KonIQ-10k
    citation: Hosu, Lin, Sziranyi and Saupe, IEEE Transactions on Image Processing 29, 2020
    terms: Cite it, and see its page before any use other than research.
    page: https://database.mmsp-kn.de/koniq-10k-database.html
    files:
      - address: https://datasets.vqa.mmsp-kn.de/archives/koniq10k_1024x768.zip
      - address: https://datasets.vqa.mmsp-kn.de/archives/koniq10k_scores_and_distributions.zip
  clive:
    title: LIVE in the Wild (CLIVE)
    citation: Ghadiyaram and Bovik, IEEE Transactions on Image Processing 25, 2016
    terms: Keep the copyright notice of its README, and cite it.
    page: https://live.ece.utexas.edu/research/ChallengeDB/
    by_hand: Get ChallengeDB_release.zip from https://utexas.app.box.com/v/ChallengeDB-release.
  flive:
    title: FLIVE (PaQ-2-PiQ)
    citation: Ying, Niu, Gupta, Mahajan, Ghadiyaram and Bovik, CVPR, 2020
    terms: Cite it. Its pictures come from other datasets, each with terms of its own.
    page: https://github.com/niu-haoran/FLIVE_Database
    by_hand: Run database_prep.ipynb from its page; labels_image.csv and database/ are needed.
  spaq:
    title: SPAQ
    citation: Fang, Zhu, Zeng, Ma and Wang, CVPR, 2020
    terms: Cite it, and see its page before any use other than research.
    page: https://github.com/h4nwei/SPAQ
    by_hand: Get TestImage/ and Annotations/ from the Baidu or MEGA link on its page.
  cfiqa:
    title: CFIQA
    citation: Duan, Min, Zhu, Zhai, Yang and Le Callet, arXiv:2204.04900, 2022
    terms: Cite it. The repository is under the MIT licence; the pictures come from Pascal VOC.
    page: https://github.com/DuanHuiyu/ARIQA
    by_hand: >-
      Get the CFIQA pictures from the Baidu or TeraBox link on its page, and add the files of
      database1_cfiqa/ if they are not among them.
  ariqa:
    title: ARIQA
    citation: Duan, Min, Zhu, Zhai, Yang and Le Callet, arXiv:2204.04900, 2022
    terms: Cite it. The repository is under the MIT licence.
    page: https://github.com/DuanHuiyu/ARIQA
    by_hand: >-
      Get the ARIQA pictures from the Baidu or TeraBox link on its page, and add the files of
      database2_ariqa/ if they are not among them.

# The per-image scores behind the CFIQA paper's Tables I and III, at a pinned commit.
cfiqa_release:
  citation: Duan, Min, Zhu, Zhai, Yang and Le Callet, arXiv:2204.04900, 2022
  terms: MIT licence
  address: https://raw.githubusercontent.com/DuanHuiyu/ARIQA/4a27c9cc174b5edd61007cd9c82fe0f08dc67655
  files:
    code2_baselines/ariqa_FR_traditional_1.mat: f5996741abc6f2a39834ba21937012abd6fa2bb99e932da7b95aff450b1daeed
    code2_baselines/ariqa_FR_traditional_a.mat: 5378a4095b35503c5bfd8a48854d56c3edca825c4b3f249844aca822e8c87950
    code2_baselines/ariqa_FR_traditional_b.mat: 481bbd0f7abff9bb5fd4fbebc2cc311d537ffdd9bb45bc87970ee684e26a0023
    code2_baselines/cfiqa_FR_traditional.mat: 308839f0cb4eddf79af2149e0f4bd6fea862fecf44a97e623d1dc350626b74c4
    code2_baselines/cfiqa_FR_traditional_sal.mat: 6c2c5e1fde0deb9d431a8fbc9abdb04ffb4993f1cd180da894ecdc0612ea3d76
    database1_cfiqa/MOS.mat: f372b385a8cd7870044722d06fc05f357f5d1e4216e9a8295ca8e15070e65d0f
    database1_cfiqa/MOSz.mat: 66619d334fbbd8a3eca80e16364f1ce09372cf0ae9bc3705d6fea72e5454febd
    database1_cfiqa/SD.mat: 39feb82faebc8f853477966d75f53a190c46aa7effa671bab97302e6c5b2748c
    database1_cfiqa/num_obs.mat: f8e8238477b6a4daa66c21250508fd3b9a0ac384cb41a4eaf76fd3b174efac7e
    database1_cfiqa/thresholds.csv: 787d5855b92c2efa6c97a6199034bd8cfb44ab83d1a65660954a9fe0889ae5ec
    database2_ariqa/MOS.mat: 560f73b72efb51ba93829894f9f732dad8f37ee797fa25b068cf63bf582bed1a
    database2_ariqa/MOSz.mat: 25f6e5cff889bece22a46dc2605af07f267521028a8e20170d75e904edc694e0
    database2_ariqa/SD.mat: b882c410b8515a0f580bb6f73485dd4f2edaafdd93f3551c1d485e236c4f8bcd
    database2_ariqa/num_obs.mat: d1fdf7c82acaa988ec110ef3d0521e8cc7a807d3979cf665ff69aab213fcd286
